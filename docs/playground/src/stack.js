// Keeps Python within the browser's stack, whose overflow is the end of Pyodide.
//
// CPython guards against deep recursion by watching the stack that C keeps in WebAssembly's memory. The browser's
// own stack is another, and is used up far sooner. So Python is told that its stack is small. It then raises a
// RecursionError in time, which lfkit reports at the statement.

// A worker in Chromium, which has the smallest stack, overflows when C has used about 175 kB of its own.
const STACK_BYTES = 120_000;
const BYTES_TO_FREE_A_LEVEL = 512;
const TP_DEALLOC = 52; // a slot's number in CPython's stable ABI

export function guardStack(python) {
  const wasm = python._module;
  wasm._PyUnstable_ThreadState_SetStackProtection(wasm._PyThreadState_Get(), wasm.stackSave() - STACK_BYTES, STACK_BYTES);
  // Freeing a deep term recurses too. CPython would put the rest off when the stack runs low, but these functions
  // use none of the stack that it watches, unless they are made to. All classes share one of them.
  for (const type of ["tuple", "type('Any', (), {})"]) {
    const sample = python.runPython(type);
    const slot = wasm._PyType_GetSlot(python.globals.get("id")(sample), TP_DEALLOC);
    const free = wasm.wasmTable.get(slot);
    const freeVisibly = (object) => {
      const top = wasm.stackSave();
      wasm.stackAlloc(BYTES_TO_FREE_A_LEVEL);
      free(object);
      wasm.stackRestore(top);
    };
    wasm.setWasmTableEntry(slot, wasm.convertJsFunctionToWasm(freeVisibly, "vi"));
  }
}

export const isOverflow = (error) => error instanceof RangeError || error?.name === "InternalError";
