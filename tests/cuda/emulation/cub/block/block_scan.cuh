/* CUB's block scan, with its contract: the storage may be reused only after another barrier. */
#ifndef DOTWORK_EMULATED_BLOCK_SCAN_CUH
#define DOTWORK_EMULATED_BLOCK_SCAN_CUH

#include <cuda_runtime.h>

namespace cub {
template <typename T, int THREADS> struct BlockScan {
    struct TempStorage {
        T inputs[THREADS];
    };
    TempStorage &storage;

    explicit BlockScan(TempStorage &given) : storage(given) {
    }

    void ExclusiveSum(T input, T &output) {
        storage.inputs[threadIdx.x] = input;
        emulated_barrier(0);
        output = 0;
        for (unsigned i = 0; i < threadIdx.x; i++)
            output += storage.inputs[i];
    }
};
} // namespace cub

#endif
