module example.com/mylab

go 1.26.0

require github.com/pmrbench/pmrbench v0.0.0

// pmrbench is not published: this is the path of your clone.
replace github.com/pmrbench/pmrbench => ../..
