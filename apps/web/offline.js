// Installs the service worker, which keeps the site for use offline, and isolates it so that it may have threads.

const RELOADED = "dotwork reloaded";

function untilSettled(worker) {
  return new Promise((resolve) => {
    const check = () => /activated|redundant/.test(worker.state) && resolve(worker.state);
    worker.onstatechange = check;
    check();
  });
}

// Isolation begins with a load, so the first visit loads twice. Where any of it is refused, there is one thread.
export async function installOffline() {
  try {
    const hasReloaded = sessionStorage.getItem(RELOADED);
    sessionStorage.removeItem(RELOADED);
    const registering = navigator.serviceWorker.register("service.js");
    registering.catch(() => {});
    if (self.crossOriginIsolated || navigator.serviceWorker.controller || hasReloaded) return;

    const { active, waiting, installing } = await registering;
    if ((await untilSettled(active || waiting || installing)) !== "activated") return;
    sessionStorage.setItem(RELOADED, "yes");
    location.reload();
    await new Promise(() => {});
  } catch (error) {
    // There is no service worker on a plain http address, nor in some private windows.
  }
}
