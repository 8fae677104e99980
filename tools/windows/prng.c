/* Rust's standard library takes its randomness from bcryptprimitives.dll, which Wine 8 lacks.
   This stands in for it in tests, and is in no package. */

#include <windows.h>

#include <ntsecapi.h>

__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE data, SIZE_T length) {
  return RtlGenRandom(data, (ULONG)length);
}
