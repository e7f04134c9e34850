package parallel

type jobFunc func(part int)

func (f jobFunc) Do(part int) { f(part) }

// Each calls do for 0 to n−1 on up to threads threads (0 for all cores).
func Each(n, threads int, do func(k int)) {
	new(Team).Run(jobFunc(do), n, threads)
}

// Rows splits 0 to n−1 into bands and calls do for each, as Each does.
func Rows(n, threads int, do func(from, to int)) {
	const leastRows = 16
	bands := max(1, min(4*Threads(threads), n/leastRows))
	Each(bands, threads, func(k int) { do(k*n/bands, (k+1)*n/bands) })
}
