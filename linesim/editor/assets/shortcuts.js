// The page's keys. Leaving a field hands over what was typed last. In a field, Ctrl+Z is the field's own.
addEventListener("keydown", (event) => {
  const key = (event.ctrlKey || event.metaKey ? "ctrl+" : "") + (event.shiftKey ? "shift+" : "") + event.key?.toLowerCase();
  const action = { "ctrl+s": "save", "ctrl+z": "undo", "ctrl+y": "redo", "ctrl+shift+z": "redo", escape: "finish" }[key];
  const field = event.target.closest?.("input, textarea, .cm-editor");
  if (!action || (field && action !== "save")) return;
  if (action !== "finish") event.preventDefault();
  const focused = document.activeElement;
  focused.blur();
  setTimeout(() => (focused.focus(), emitEvent(action)));
});
