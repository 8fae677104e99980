import diversions from "../samples/diversions.m4";
import mistakes from "../samples/mistakes.m4";
import portability from "../samples/portability.m4";
import recursion from "../samples/recursion.m4";
import rescanning from "../samples/rescanning.m4";

export const FIRST_SAMPLE = rescanning;

export const SAMPLES = new Map([
  ["Quotes and rescanning", rescanning],
  ["Recursion", recursion],
  ["Diversions", diversions],
  ["Is it portable?", portability],
  ["Common mistakes", mistakes],
]);
