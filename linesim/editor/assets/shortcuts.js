// The page's keys. Leaving a field hands over what was typed last. In a field, Ctrl+Z is the field's own.
addEventListener("keydown", (event) => {
  const key = (event.ctrlKey || event.metaKey ? "ctrl+" : "") + (event.shiftKey ? "shift+" : "") + event.key?.toLowerCase();
  const action = { "ctrl+s": "save", "ctrl+z": "undo", "ctrl+y": "redo", "ctrl+shift+z": "redo", escape: "finish" }[key];
  const field = event.target.closest?.("input, textarea, .cm-editor");
  const isInTheForm = event.target.closest?.(".inspector") && !document.querySelector(".q-menu");
  if (action === "finish" && isInTheForm) document.querySelector("[data-name].selected")?.focus();
  if (!action || (field && action !== "save")) return;
  if (action !== "finish") event.preventDefault();
  const focused = document.activeElement;
  focused.blur();
  setTimeout(() => (focused.focus(), emitEvent(action)));
});

// With no key it is the first field. The form is drawn a moment after the message that asks for this.
function focusField(key) {
  const selector = key ? `input[data-key="${CSS.escape(key)}"], input[data-key^="${CSS.escape(key)}."]` : ".inspector input[data-key]";
  setTimeout(() => document.querySelector(selector)?.focus(), 150);
}

function scrollPanelToTop() {
  document.querySelector(".side .q-tab-panel").scrollTo(0, 0);
}
