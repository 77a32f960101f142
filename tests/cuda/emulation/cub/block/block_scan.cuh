/* CUB's block scan, with its contract: the storage may be reused only after another barrier. */
#ifndef DOTWORK_EMULATED_BLOCK_SCAN_CUH
#define DOTWORK_EMULATED_BLOCK_SCAN_CUH

#include <cuda_runtime.h>
#include <numeric>

namespace cub {
template <typename T, int THREADS> struct BlockScan {
    struct TempStorage {
        T inputs[THREADS];
    };
    TempStorage &storage;

    explicit BlockScan(TempStorage &given) : storage(given) {
    }

    void ExclusiveSum(T input, T &output, T &total) {
        storage.inputs[threadIdx.x] = input;
        emulated_barrier(0);
        output = std::accumulate(storage.inputs, storage.inputs + threadIdx.x, T());
        total = std::accumulate(storage.inputs + threadIdx.x, storage.inputs + THREADS, output);
    }
};
} // namespace cub

#endif
