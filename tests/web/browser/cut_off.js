// What a reader cannot see whole on this page. Tables and drawings may scroll in their frames if `mayScroll`.
(mayScroll) => {
  const SLACK = 1.5;
  const found = new Set();
  const note = (what, element, text) => {
    const name = [element.localName, ...element.classList].join(".");
    found.add(`${what}: ${name} "${text.trim().replace(/\s+/g, " ").slice(0, 50)}"`);
  };
  const isShown = (element) => element.checkVisibility() && !element.closest(".unseen, .skip");
  for (const folded of document.querySelectorAll("details")) folded.open = true;

  const root = document.documentElement;
  if (root.scrollWidth > root.clientWidth) {
    const beyond = [...document.querySelectorAll("body *")].find(
      (one) => !one.closest(".scroll *") && one.getBoundingClientRect().right > root.clientWidth + SLACK);
    note("the page scrolls sideways", beyond ?? root, beyond?.textContent ?? "");
  }

  // A frame that scrolls brings what it holds into view, so nothing around it can hide that.
  const clipper = (element, box) => {
    let [across, down] = [true, true];
    for (let around = element; around !== root; around = around.parentElement) {
      const { overflowX, overflowY } = getComputedStyle(around);
      const frame = around.getBoundingClientRect();
      across &&= !/auto|scroll/.test(overflowX);
      down &&= !/auto|scroll/.test(overflowY);
      if (across && overflowX !== "visible" && (box.right > frame.right + SLACK || box.left < frame.left - SLACK)) return around;
      // A letter's box is taller than a tight line.
      if (down && overflowY !== "visible" && box.bottom > frame.bottom + SLACK + 3) return around;
    }
    return null;
  };
  const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  const range = document.createRange();
  while (texts.nextNode()) {
    const text = texts.currentNode;
    if (!text.data.trim() || !isShown(text.parentElement) || text.parentElement.closest("select, title")) continue;
    range.selectNodeContents(text);
    const around = clipper(text.parentElement, range.getBoundingClientRect());
    if (around) note("clipped", around, text.data);
  }

  // A field is measured against a copy that is as wide as its text needs.
  for (const field of [...document.querySelectorAll("select, input")].filter(isShown)) {
    if (/checkbox|radio|file/.test(field.type) || field.matches(".secret")) continue;
    const text = field.selectedOptions?.[0]?.text ?? (field.value || field.placeholder);
    const copy = field.cloneNode();
    if (field.selectedOptions) copy.append(new Option(text));
    else if (field.value) copy.placeholder = "";
    Object.assign(copy.style, { position: "fixed", width: "auto", minWidth: 0, maxWidth: "none", fieldSizing: "content" });
    // A list that wraps needs only the room of its longest word.
    if (field.selectedOptions && getComputedStyle(field).fieldSizing === "content") copy.style.width = "min-content";
    field.after(copy);
    const needed = copy.getBoundingClientRect().width;
    copy.remove();
    if (needed > field.getBoundingClientRect().width + SLACK) note(`too narrow (${field.name})`, field, text ?? "");
    const around = clipper(field.parentElement, field.getBoundingClientRect());
    if (around) note(`clipped (${field.name})`, around, text ?? "");
  }

  for (const frame of mayScroll ? [] : document.querySelectorAll("main *")) {
    const scrolls = /auto|scroll/.test(getComputedStyle(frame).overflowX) && frame.scrollWidth > frame.clientWidth + SLACK;
    if (scrolls && isShown(frame)) note(`scrolls by ${frame.scrollWidth - frame.clientWidth} px`, frame, frame.ariaLabel ?? "");
  }
  return [...found];
}
