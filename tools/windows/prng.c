/* Rust's standard library takes its randomness from bcryptprimitives.dll, which Wine 8 lacks.
   This file replaces that library in tests. No package of polym4 contains it. */

#include <windows.h>

#include <ntsecapi.h>

__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE data, SIZE_T length) {
  return RtlGenRandom(data, (ULONG)length);
}
