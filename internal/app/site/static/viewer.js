// Starts the viewer. This page also works alone, or in a frame of another site, without the text pane.
"use strict";

function findEditor() {
  try {
    return window.parent.editor?.takeEdit ? window.parent.editor : null;
  } catch {
    return null; // the parent is another site's
  }
}

window.pinion = {
  scene: new URLSearchParams(location.search).get("scene") ?? "",
  showText() {},
  showStatus(title) { document.title = title; },
  takeEdit() { return null; },
  download(name, bytes) {
    const link = document.createElement("a");
    link.download = name;
    link.href = URL.createObjectURL(new Blob([bytes], { type: "image/png" }));
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 10000);
  },
  ...findEditor(),
};

async function start() {
  const response = await fetch("pinion.wasm");
  if (!response.ok) throw new Error(`pinion.wasm: ${response.status} ${response.statusText}`);
  const go = new Go();
  // Not instantiateStreaming, which fails on hosts that do not know the file's media type.
  const { instance } = await WebAssembly.instantiate(await response.arrayBuffer(), go.importObject);
  document.getElementById("loading").remove();
  await go.run(instance);
  throw new Error("the viewer stopped");
}

start().catch((error) => {
  const message = document.createElement("p");
  message.style.cssText = "margin: 2em; font: 13px Arial, sans-serif";
  message.textContent = `Pinion cannot run here (${error.message}). It needs WebGL, and a web server rather than a file on disk.`;
  document.body.style.background = "#fbfaf7";
  document.body.replaceChildren(message);
});
