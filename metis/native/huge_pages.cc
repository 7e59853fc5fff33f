// Huge pages for the heap. The caches are many small objects, read in no order, and with small
// pages the processor spends a tenth of its time finding out where they are.
#include <cstdlib>
#include <vector>

#include "bindings.hh"

#if defined(__linux__) && defined(__GLIBC__)
#include <malloc.h>
#include <sys/mman.h>

namespace metis {
namespace {

constexpr std::size_t kHugePage = 2 << 20;
constexpr std::size_t kArenaBytes = 1 << 20;
constexpr std::size_t kAllArenaBytes = 128 << 20;  // address space, which is filled as it is needed
constexpr std::size_t kBlockBytes = 16 << 20;      // below the most that malloc takes from its heap
constexpr int kBlocks = 4;

void advise(char* start, std::size_t size) {
  const std::size_t skipped = -reinterpret_cast<std::uintptr_t>(start) % kHugePage;
  madvise(start + skipped, (size - skipped) / kHugePage * kHugePage, MADV_HUGEPAGE);
}

// Where Python keeps its small objects. It gets the stacks of its frames in the same way; those are
// of other sizes, and stay where they were.
struct Arenas {
  PyObjectArenaAllocator usual;
  char *begin, *next, *end;
  std::vector<void*> freed;

  static void* allocate(void* context, std::size_t size) {
    Arenas& own = *static_cast<Arenas*>(context);
    if (size != kArenaBytes || (own.freed.empty() && own.next == own.end)) {
      return own.usual.alloc(own.usual.ctx, size);
    }
    if (own.freed.empty()) return std::exchange(own.next, own.next + size);
    void* arena = own.freed.back();
    own.freed.pop_back();
    return arena;
  }

  static void release(void* context, void* arena, std::size_t size) {
    Arenas& own = *static_cast<Arenas*>(context);
    if (arena >= own.begin && arena < own.end) return own.freed.push_back(arena);
    own.usual.free(own.usual.ctx, arena, size);
  }
};

void move_arenas() {
  void* mapped = mmap(nullptr, kAllArenaBytes, PROT_READ | PROT_WRITE,
                      MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (mapped == MAP_FAILED) return;
  char* begin = static_cast<char*>(mapped);
  advise(begin, kAllArenaBytes);
  auto* arenas = new Arenas{{}, begin, begin, begin + kAllArenaBytes, {}};  // needed until the exit
  PyObject_GetArenaAllocator(&arenas->usual);
  PyObjectArenaAllocator own{arenas, &Arenas::allocate, &Arenas::release};
  PyObject_SetArenaAllocator(&own);
}

// Only memory that malloc already has can be advised, so it is made to take some, and to keep it.
void widen_heap() {
  mallopt(M_MMAP_THRESHOLD, 2 * kBlockBytes);
  mallopt(M_TRIM_THRESHOLD, 2 * kBlocks * kBlockBytes);
  char* blocks[kBlocks];
  for (char*& block : blocks) block = static_cast<char*>(std::malloc(kBlockBytes));
  for (char* block : blocks) {
    if (block) advise(block, kBlockBytes);
    std::free(block);
  }
}

void use_huge_pages() {
  static bool is_done = false;
  if (std::exchange(is_done, true)) return;
  move_arenas();
  widen_heap();
}

}  // namespace
}  // namespace metis
#else
namespace metis {
static void use_huge_pages() {}
}  // namespace metis
#endif

namespace metis {
void bind_huge_pages(py::module_& module) { module.def("use_huge_pages", &use_huge_pages); }
}  // namespace metis
