// Sends requests to the worker that runs m4. The page can end the worker, whatever the input does.

import wasm from "built/engine.wasm";
import workerSource from "built/worker.txt";
import type { Exchanges } from "./protocol";

const SECONDS_ALLOWED = 5;
const workerAddress = URL.createObjectURL(new Blob([workerSource], { type: "text/javascript" }));

/** The error with which a request fails when its reply is no longer needed. */
export class Abandoned extends Error {}

/** Runs m4 in a worker, for one request at a time. */
export class Engine {
  private worker: Worker | undefined;
  private stop: ((reason: Error) => void) | undefined;

  /** Sends a request, and returns its reply. On failure, the error's message is meant for the user. */
  ask<Kind extends keyof Exchanges>(kind: Kind, fields: Exchanges[Kind][0]): Promise<Exchanges[Kind][1]> {
    const worker = this.worker ?? this.start();
    return new Promise((resolve, reject) => {
      const finish = () => {
        clearTimeout(timer);
        this.stop = undefined;
      };
      const stop = (reason: Error) => {
        finish();
        worker.terminate();
        worker.onmessage = null;
        this.worker = undefined;
        reject(reason);
      };
      const late = `The run did not end within ${SECONDS_ALLOWED} seconds, and was stopped.`;
      const timer = setTimeout(() => stop(new Error(late)), SECONDS_ALLOWED * 1000);
      this.stop = stop;
      worker.onerror = (event) => stop(new Error(`The engine could not start. ${event.message ?? ""}`));
      worker.onmessage = ({ data }: MessageEvent<string>) => {
        finish();
        const reply = JSON.parse(data);
        if (reply.failure) reject(new Error(`The engine failed: ${reply.failure}`));
        else resolve(reply);
      };
      worker.postMessage(JSON.stringify({ kind, ...fields }, wellFormed));
    });
  }

  /** Ends the request that is being answered, if there is one. */
  abandon(): void {
    this.stop?.(new Abandoned());
  }

  private start(): Worker {
    this.worker = new Worker(workerAddress);
    this.worker.postMessage(wasm);
    return this.worker;
  }
}

/** A replacer for `JSON.stringify` that replaces lone surrogates, which UTF-8 cannot encode. */
function wellFormed(_key: string, value: unknown): unknown {
  return typeof value === "string" ? value.replace(/\p{Surrogate}/gu, "\ufffd") : value;
}
