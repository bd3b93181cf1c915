// The grower's copy of what was signed: one file that needs nothing else to be read or printed.
import { element, words } from "./page.js";
import { signedCards } from "./sheet.js";

// Fetched beforehand, because a phone opens its share sheet only straight after a tap.
const style = fetch(new URL("copy.css", import.meta.url)).then((response) => response.text()).catch(() => "");

async function copyOf(record) {
  const body = element("body");
  body.append(element("p", words.copyNotice, { className: "copy" }), element("h1", record.title), ...signedCards(record));
  const head = `<meta charset="utf-8"><meta name="viewport" content="width=device-width">${element("title", record.title).outerHTML}`;
  const page = `<!doctype html><html lang="${document.documentElement.lang}"><head>${head}<style>${await style}</style></head>${body.outerHTML}</html>`;
  return new File([page], `${words.copyName}-${record.submission.slice(0, 8)}.html`, { type: "text/html" });
}

/** Through the share sheet where there is one, and else as downloads. */
export async function handOver(files, title) {
  try {
    if (navigator.canShare?.({ files })) return await navigator.share({ files, title });
  } catch (error) {
    if (error.name === "AbortError") return;
  }
  for (const file of files) element("a", "", { href: URL.createObjectURL(file), download: file.name }).click();
}

export const giveCopy = async (record) => handOver([await copyOf(record)], record.title);
