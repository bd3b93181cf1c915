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

/** For whoever cannot draw. The caption is part of the image, so the acta never passes it off as handwriting. */
export function typedSignature({ width, height }, name, caption) {
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  const pen = Object.assign(canvas.getContext("2d"), { textAlign: "center", font: "italic 90px serif" });
  pen.fillText(name, width / 2, height / 2, width * 0.9);
  pen.font = "50px sans-serif";
  pen.fillText(caption, width / 2, height * 0.75, width * 0.9);
  return canvas.toDataURL("image/png");
}

export function pngOf(signature) {
  return new Blob([Uint8Array.from(atob(signature.split(",")[1]), (letter) => letter.charCodeAt(0))]);
}
