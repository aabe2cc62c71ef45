/* setup.py puts this before each file of mypyc's output. */
#include <Python.h>
#include <CPy.h>

/* The paths for errors and for very large integers go apart, so that the hot code fits the caches better. */
#if defined(__GNUC__)
#define LF_COLD(function) extern __typeof__(function) function __attribute__((cold));
LF_COLD(CPy_AddTraceback) LF_COLD(CPy_TypeError) LF_COLD(CPy_TypeErrorTraceback) LF_COLD(CPy_AttributeError)
LF_COLD(CPyError_OutOfMemory) LF_COLD(CPyTagged_IncRef) LF_COLD(CPyTagged_DecRef) LF_COLD(CPyTagged_IsEq_)
LF_COLD(CPyTagged_IsLt_) LF_COLD(CPyTagged_Add_) LF_COLD(CPyTagged_Subtract_) LF_COLD(CPyTagged_Multiply_)
#endif

/* Allocation for the classes that are marked `acyclic`.
 *
 * A check makes and frees some ten million small objects, and CPython's general route for them is slow.
 * mypyc's own code for such classes also corrupts the heap when it frees a deep term: it queues objects
 * by a header that only the cyclic collector's objects have.
 */
#define LF_LARGEST 128     /* bytes */
#define LF_MOST_SPARE 2000 /* of one size */
#define LF_DEEPEST 100     /* nested calls of lf_release */

/* A dead object. The link takes the place of mypyc's table of methods, which freeing does not read. */
typedef struct LfDead {
    PyObject_HEAD
    struct LfDead *next;
} LfDead;

/* Each C file has its own. They are used under the GIL or, where there is none, by one thread. */
static CPyThreadLocal LfDead *lf_spare[LF_LARGEST / sizeof(void *) + 1], *lf_waiting;
static CPyThreadLocal int lf_spares[LF_LARGEST / sizeof(void *) + 1], lf_depth;

/* As `type->tp_alloc(type, 0)`, for a class whose instances have this size. */
static inline PyObject *lf_allocate(PyTypeObject *type, size_t size) {
    size_t words = size / sizeof(void *);
    if (size > LF_LARGEST || lf_spare[words] == NULL || PyType_IS_GC(type))
        return type->tp_alloc(type, 0);
    LfDead *object = lf_spare[words];
    lf_spare[words] = object->next;
    lf_spares[words]--;
    memset(&object->next, 0, size - sizeof(PyObject));
    Py_SET_TYPE(object, type);
    Py_SET_REFCNT(object, 1);
    return (PyObject *)object;
}

/* Drop the object's references, and free it. What lies too deep waits for the outermost call. */
static inline void lf_release(PyObject *object, size_t size, int32_t (*clear)(PyObject *)) {
    size_t words = size / sizeof(void *);
    LfDead *dead = (LfDead *)object;
    if (unlikely(lf_depth >= LF_DEEPEST)) {
        dead->next = lf_waiting;
        lf_waiting = dead;
        return;
    }
    lf_depth++;
    clear(object);
    if (size <= LF_LARGEST && lf_spares[words] < LF_MOST_SPARE) {
        dead->next = lf_spare[words];
        lf_spare[words] = dead;
        lf_spares[words]++;
    } else {
        PyObject_Free(object);
    }
    while (unlikely(lf_waiting != NULL) && lf_depth == 1) {
        dead = lf_waiting;
        lf_waiting = dead->next;
        Py_TYPE(dead)->tp_dealloc((PyObject *)dead);
    }
    lf_depth--;
}
