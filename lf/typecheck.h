/* setup.py puts this before each compiled module.
 *
 * When it compiles groups apart, mypyc forgets that a @final class has no subclasses, so each `isinstance`
 * that fails calls PyType_IsSubtype. Most of our classes derive from `object` alone, and need no call. */
#include <Python.h>

static inline int lfkit_type_check(PyObject *object, PyTypeObject *type) {
    PyTypeObject *own = Py_TYPE(object);
    if (own == type)
        return 1;
    if (own->tp_mro != NULL && Py_SIZE(own->tp_mro) == 2)
        return type == &PyBaseObject_Type;
    return PyType_IsSubtype(own, type);
}

#undef PyObject_TypeCheck
#define PyObject_TypeCheck(object, type) lfkit_type_check((PyObject *)(object), (type))
