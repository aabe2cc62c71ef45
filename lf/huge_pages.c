/* Asks Linux for huge pages under Python's heap. They make a large check about a twentieth quicker. */
#include <Python.h>
#include <sys/mman.h>

#define HUGE_PAGE ((size_t)2 << 20)
#define ARENA (HUGE_PAGE / 2) /* the unit in which Python asks for its heap */
#define FIRST_ARENAS 4        /* a small run would spend longer on clearing a huge page than it gains */

static PyObjectArenaAllocator usual;
static size_t arenas;
static char *other_half;

/* Python's own allocator frees what this returns, as both are plain mappings. */
static void *allocate(void *context, size_t size) {
    if (size != ARENA || ++arenas <= FIRST_ARENAS)
        return usual.alloc(context, size);
    char *arena = other_half;
    other_half = NULL;
    if (arena != NULL)
        return arena;
    char *mapped = mmap(NULL, 2 * HUGE_PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (mapped == MAP_FAILED)
        return usual.alloc(context, size);
    size_t before = -(uintptr_t)mapped % HUGE_PAGE;
    arena = mapped + before;
    if (before > 0)
        munmap(mapped, before);
    munmap(arena + HUGE_PAGE, HUGE_PAGE - before);
    madvise(arena, HUGE_PAGE, MADV_HUGEPAGE);
    other_half = arena + ARENA;
    return arena;
}

static PyObject *use_huge_pages(PyObject *module, PyObject *unused) {
    if (usual.alloc == NULL) {
        PyObject_GetArenaAllocator(&usual);
        PyObjectArenaAllocator ours = {usual.ctx, allocate, usual.free};
        PyObject_SetArenaAllocator(&ours);
    }
    Py_RETURN_NONE;
}

static PyMethodDef functions[] = {{"use_huge_pages", use_huge_pages, METH_NOARGS, NULL}, {NULL}};
static PyModuleDef definition = {PyModuleDef_HEAD_INIT, "lf.huge_pages", NULL, -1, functions};

PyMODINIT_FUNC PyInit_huge_pages(void) { return PyModule_Create(&definition); }
