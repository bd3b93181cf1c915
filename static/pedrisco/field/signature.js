/** Lets a finger draw on the canvas. Gives the function that shows a stored signature, or none. */
export function signaturePad(canvas, onStroke) {
  const pen = Object.assign(canvas.getContext("2d"), { lineWidth: 5, lineCap: "round", lineJoin: "round" });
  let hasDrawn = false;

  function pointOf(event) {
    return [(event.offsetX * canvas.width) / canvas.clientWidth, (event.offsetY * canvas.height) / canvas.clientHeight];
  }

  canvas.addEventListener("pointerdown", (event) => {
    canvas.setPointerCapture(event.pointerId);
    pen.beginPath();
    pen.moveTo(...pointOf(event));
  });
  canvas.addEventListener("pointermove", (event) => {
    if (!canvas.hasPointerCapture(event.pointerId)) return;
    pen.lineTo(...pointOf(event));
    pen.stroke();
    hasDrawn = true;
  });
  canvas.addEventListener("lostpointercapture", () => {
    if (hasDrawn) onStroke(canvas.toDataURL("image/png"));
    hasDrawn = false;
  });

  return async (signature) => {
    pen.clearRect(0, 0, canvas.width, canvas.height);
    if (signature) pen.drawImage(await createImageBitmap(pngOf(signature)), 0, 0);
  };
}

export function pngOf(signature) {
  return new Blob([Uint8Array.from(atob(signature.split(",")[1]), (letter) => letter.charCodeAt(0))]);
}
