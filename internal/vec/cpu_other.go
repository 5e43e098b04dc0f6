//go:build !amd64 || purego

package vec

const useAVX2 = false

// These are never called. They let the callers compile everywhere.

func filterAVX2(_, _, _ []complex64, _ int)                    {}
func polyphaseAVX2(_, _, _ []complex64, _ int, _ []Place)      {}
func interpolateAVX2(_, _, _ []complex64, _, _ int)            {}
func rotateAVX2([]complex64, *[16]complex64, float32, float32) {}
func addAVX2(_, _ []complex64, _ float32)                      {}
func turnsAVX2(_, _, _ []complex64)                            {}
func correlateAVX2(_, _ []complex64, _ []int, _ []complex64)   {}
func copyEnergyAVX2(_, _ []complex64, _ *[8]float32)           {}
func fromInt8AVX2([]complex64, []int8)                         {}
func toInt8AVX2([]int8, []complex64) int                       { return 0 }
func noiseAVX2([]complex64, *[4][8]uint32, float32)            {}
func forwardAVX2([]uint16, []int8, *[2][8][2]int8, *[16]int16) {}
func descrambleAVX2(_, _ []int8, _ []byte)                     {}
