/* As much of CUDA as the back end uses, on the CPU. Each thread of a block is a fibre that runs until its
 * next barrier, so a missing barrier reads stale data at once. Device memory is out of bounds to the host. */
#ifndef DOTWORK_EMULATED_CUDA_RUNTIME_H
#define DOTWORK_EMULATED_CUDA_RUNTIME_H

#include <cstdint>
#include <cstring>
#include <functional>
#include <utility>

#define __global__
#define __device__
#define __launch_bounds__(threads)
/* Blocks run one after another, so they can share one copy. */
#define __shared__ static
#define __syncthreads() emulated_barrier(__LINE__)

struct dim3 {
    unsigned x, y;
    explicit dim3(unsigned across = 0, unsigned down = 1) : x(across), y(down) {
    }
};

extern dim3 threadIdx, blockIdx;

enum cudaError_t {
    cudaSuccess,
    cudaErrorMemoryAllocation,
    cudaErrorNoDevice,
    cudaErrorInsufficientDriver,
    cudaErrorUnknown
};
enum cudaMemcpyKind { cudaMemcpyHostToDevice, cudaMemcpyDeviceToHost };
struct cudaFuncAttributes {};

/* Line 0 is a barrier inside a library, which tests cannot leave out. */
void emulated_barrier(int line);
cudaError_t emulated_call();
cudaError_t emulated_launch(dim3 grid, unsigned threads, const std::function<void()> &kernel);

cudaError_t cudaMalloc(void **memory, size_t size);
cudaError_t cudaFree(void *memory);
cudaError_t cudaMemcpy(void *to, const void *from, size_t size, cudaMemcpyKind kind);

inline cudaError_t cudaGetDeviceCount(int *count) {
    *count = 1;
    return emulated_call();
}

inline cudaError_t cudaStreamSynchronize(void *) {
    return emulated_call();
}

inline const char *cudaGetErrorString(cudaError_t) {
    return "emulated fault";
}

template <typename Kernel> cudaError_t cudaFuncGetAttributes(cudaFuncAttributes *, Kernel) {
    return emulated_call();
}

template <typename... Types, size_t... Indices>
void call_kernel(void (*kernel)(Types...), void **arguments, std::index_sequence<Indices...>) {
    kernel(*static_cast<Types *>(arguments[Indices])...);
}

template <typename... Types>
cudaError_t cudaLaunchKernel(void (*kernel)(Types...), dim3 grid, dim3 block, void **arguments, size_t,
                             void *) {
    return emulated_launch(grid, block.x,
                           [=] { call_kernel(kernel, arguments, std::index_sequence_for<Types...>()); });
}

inline uint32_t atomicAdd(uint32_t *word, uint32_t amount) {
    return std::exchange(*word, *word + amount);
}

#endif
