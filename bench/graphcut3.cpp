// Times Boykov-Kolmogorov max-flow on a two-label volume with six neighbours. The library
// (Debian's libmaxflow-dev) is under the GPL: this is a peer, and no part of the program.
//
//   graphcut3 COSTS.npy WEIGHTS.npy ALPHA WIDTH HEIGHT DEPTH
#include <maxflow.h>

#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <vector>

// The values of a float32 array are the end of its file.
static std::vector<float> lastValues(const char* path, long count) {
    std::vector<float> values(count);
    std::ifstream file(path, std::ios::binary);
    file.seekg(-4 * count, std::ios::end);
    if (!file.read(reinterpret_cast<char*>(values.data()), 4 * count)) {
        std::fprintf(stderr, "%s is too short\n", path);
        std::exit(2);
    }
    return values;
}

int main(int argc, char** argv) {
    if (argc != 7) {
        std::fprintf(stderr, "usage: graphcut3 COSTS WEIGHTS ALPHA WIDTH HEIGHT DEPTH\n");
        return 2;
    }
    const int sizes[] = {std::atoi(argv[4]), std::atoi(argv[5]), std::atoi(argv[6])};
    const int steps[] = {1, sizes[0], sizes[0] * sizes[1]}, voxels = steps[2] * sizes[2];
    const auto costs = lastValues(argv[1], 2L * voxels), weights = lastValues(argv[2], voxels);
    const float face = std::atof(argv[3]) * 2 / 3;  // a ball then has its true surface

    const auto start = std::chrono::steady_clock::now();
    maxflow::Graph<float, float, float> graph(voxels, 3 * voxels);
    graph.add_node(voxels);
    for (int i = 0; i < voxels; i++) {
        graph.add_tweights(i, costs[voxels + i], costs[i]);
        for (int axis = 0; axis < 3; axis++) {
            if (i / steps[axis] % sizes[axis] < sizes[axis] - 1) {
                graph.add_edge(i, i + steps[axis], face * weights[i], face * weights[i]);
            }
        }
    }
    graph.maxflow();
    std::printf("%.4f s\n", std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
}
