// Keeps a job's progress bar live, and reloads the page when the job ends.
const panel = document.querySelector("[data-progress-url]");

async function poll() {
  try {
    const { state, stage, done, total } = await (await fetch(panel.dataset.progressUrl)).json();
    Object.assign(panel.querySelector("progress"), { max: total || 1, value: done });
    panel.querySelector("output").textContent = [stage, stage && !total ? "" : `${done} / ${total}`].filter(Boolean).join(": ");
    if (state !== "running") return location.reload();
  } catch {
    // The server may be restarting; the job goes on without this page.
  }
  setTimeout(poll, 700);
}

if (panel) poll();
