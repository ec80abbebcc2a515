// A closed <details> is not printed, so the answers are opened for as long as printing takes.
"use strict";

addEventListener("beforeprint", () => {
  const closed = document.querySelectorAll("main details:not([open])");
  for (const answer of closed) answer.open = true;
  addEventListener("afterprint", () => closed.forEach((answer) => (answer.open = false)), { once: true });
});
