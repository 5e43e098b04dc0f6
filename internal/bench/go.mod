module github.com/pmrbench/pmrbench/internal/bench

go 1.26.0

require github.com/pmrbench/pmrbench v0.0.0

require golang.org/x/sys v0.48.0 // indirect

replace github.com/pmrbench/pmrbench => ../..
