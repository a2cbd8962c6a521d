// Times NVIDIA's own sort and copy, as yardsticks for Lutin's. `scripts/compare` builds and runs it.
//
// Usage: cub COUNT. It prints one line of JSON with the median milliseconds of CUB's radix sort of COUNT random pairs
// of 32-bit words, and of the device's copy of 32 bytes for each.
#include <algorithm>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <random>
#include <vector>

#include <cub/device/device_radix_sort.cuh>

static void check(cudaError_t result) {
    if (result == cudaSuccess) return;
    std::fprintf(stderr, "error: %s\n", cudaGetErrorString(result));
    std::exit(1);
}

template <typename T> static T *allocate(size_t count) {
    T *memory;
    check(cudaMalloc(&memory, count * sizeof(T)));
    return memory;
}

// The runs are queued with no wait between them, because an idle GPU lowers its clocks. The first half only warms up.
template <typename Work> static float median_ms(Work work) {
    std::vector<cudaEvent_t> events(201);
    for (cudaEvent_t &event : events) check(cudaEventCreate(&event));
    for (cudaEvent_t event : events) {
        check(work());
        check(cudaEventRecord(event));
    }
    check(cudaDeviceSynchronize());
    std::vector<float> times(events.size() / 2);
    for (size_t i = 0; i < times.size(); i++) {
        check(cudaEventElapsedTime(&times[i], events[times.size() + i], events[times.size() + i + 1]));
    }
    std::sort(times.begin(), times.end());
    return times[times.size() / 2];
}

int main(int argc, char **argv) {
    const int count = argc == 2 ? std::atoi(argv[1]) : 0;
    if (count <= 0) {
        std::fprintf(stderr, "error: give the number of pairs\n");
        return 2;
    }
    std::vector<uint32_t> random(count);
    std::generate(random.begin(), random.end(), std::mt19937(1));
    uint32_t *keys = allocate<uint32_t>(count), *sorted_keys = allocate<uint32_t>(count);
    uint32_t *values = allocate<uint32_t>(count), *sorted_values = allocate<uint32_t>(count);
    for (uint32_t *words : {keys, values}) {
        check(cudaMemcpy(words, random.data(), count * sizeof(uint32_t), cudaMemcpyHostToDevice));
    }

    // With no scratch memory, the call only says how much it needs.
    char *scratch = nullptr;
    size_t scratch_bytes = 0;
    auto sort = [&] {
        return cub::DeviceRadixSort::SortPairs(scratch, scratch_bytes, keys, sorted_keys, values, sorted_values, count);
    };
    check(sort());
    scratch = allocate<char>(scratch_bytes);

    const size_t bytes = size_t(32) * count;
    char *from = allocate<char>(bytes), *to = allocate<char>(bytes);
    auto copy = [&] { return cudaMemcpyAsync(to, from, bytes, cudaMemcpyDeviceToDevice); };

    cudaDeviceProp device;
    check(cudaGetDeviceProperties(&device, 0));
    const float sort_ms = median_ms(sort), copy_ms = median_ms(copy);
    std::printf("{\"device\": \"%s\", \"sort_ms\": %g, \"copy_ms\": %g}\n", device.name, sort_ms, copy_ms);
}
