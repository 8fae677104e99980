// Runs the engine off the page's thread. The first message is the WebAssembly module; the rest are requests.

interface Exports {
  memory: WebAssembly.Memory;
  answer(length: number): void;
}

let compiled: Promise<WebAssembly.Module> | undefined;

/** Answers a request in a new instance, so that no request inherits the memory or failure of another. */
async function answer(module: WebAssembly.Module, text: string): Promise<string> {
  const request = new TextEncoder().encode(text);
  let reply = "";
  // An address above 2 GiB arrives as a negative number.
  const view = (start: number, length: number) => new Uint8Array(engine.memory.buffer, start >>> 0, length);
  const page = {
    read_request: (start: number) => view(start, request.length).set(request),
    write_reply: (start: number, length: number) => {
      reply = new TextDecoder().decode(view(start, length));
    },
  };
  const engine = (await WebAssembly.instantiate(module, { page })).exports as unknown as Exports;
  engine.answer(request.length);
  return reply;
}

self.onmessage = async ({ data }: MessageEvent) => {
  if (!compiled) {
    compiled = WebAssembly.compile(data);
    return;
  }
  try {
    postMessage(await answer(await compiled, data));
  } catch (error) {
    postMessage(JSON.stringify({ failure: String(error) }));
  }
};
