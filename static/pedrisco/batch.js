// Keeps a batch's total in step with the boxes that choose its lines.
const total = document.querySelector("[data-batch-cents]");
const boxes = [...document.querySelectorAll("input[data-cents]")];

function showTotal() {
  const unticked = boxes.filter((box) => !box.checked).reduce((sum, box) => sum + BigInt(box.dataset.cents), 0n);
  const digits = String(BigInt(total.dataset.batchCents) - unticked).padStart(3, "0");
  total.textContent = `${digits.slice(0, -2).replace(/\B(?=(\d{3})+$)/g, ".")},${digits.slice(-2)}\u00a0€`;
}

if (total) {
  boxes.forEach((box) => box.addEventListener("change", showTotal));
  document.querySelector("[data-untick]")?.addEventListener("click", () => {
    boxes.forEach((box) => (box.checked = false));
    showTotal();
  });
  showTotal();
}
