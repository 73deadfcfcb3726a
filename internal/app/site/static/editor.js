// The text pane. The viewer has a frame to itself, because ebiten takes a whole page for its canvas.
"use strict";

const text = document.getElementById("scene");
const problem = document.getElementById("problem");
const typingPause = 400; // ms
let edit = null;
let timer = 0;

text.addEventListener("input", () => {
  clearTimeout(timer);
  timer = setTimeout(() => { edit = text.value; }, typingPause);
});

problem.addEventListener("click", () => {
  const line = Number(/^scene:(\d+)/.exec(problem.textContent)?.[1]);
  if (!line) return;
  const lines = text.value.split("\n");
  const start = lines.slice(0, line - 1).reduce((sum, earlier) => sum + earlier.length + 1, 0);
  text.focus();
  text.setSelectionRange(start, start + (lines[line - 1] ?? "").length);
  text.scrollTop = (line / lines.length) * text.scrollHeight - text.clientHeight / 2;
});

// The viewer calls these.
window.editor = {
  showText(scene) {
    clearTimeout(timer);
    text.value = scene;
  },
  showStatus(title, message) {
    document.title = title;
    problem.textContent = message;
  },
  takeEdit() {
    const taken = edit;
    edit = null;
    return taken;
  },
};

document.getElementById("viewer").src = "viewer.html" + location.search;
