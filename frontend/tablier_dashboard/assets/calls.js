// Every call to the server carries the CSRF token, and says so if it fails: Dash itself says
// nothing, and the last answer would pass for the present one.
(() => {
  const plainFetch = window.fetch;
  const BANNERS = { 401: "logged-out", 500: "failed", 502: "offline", 503: "offline", 504: "offline" };
  const warn = (banner) => {
    for (const id of Object.values(BANNERS)) document.getElementById(id)?.toggleAttribute("hidden", id !== banner);
    if (banner) document.querySelector("#page > div")?.classList.remove("leaving");
  };
  // Dash frees a callback's busy button only when it has an answer. This one changes nothing.
  const noChange = () => new Response(null, { status: 204 });

  window.fetch = async (resource, options = {}) => {
    if (new URL(resource.url ?? resource, location).origin !== location.origin) return plainFetch(resource, options);
    // Read each time, as a login in another tab changes it.
    const token = document.cookie.match(/(?:^|; )tablier_csrf=(\w+)/)?.[1];
    const headers = new Headers(options.headers ?? resource.headers);
    if (token) headers.set("X-CSRF-Token", token);
    const isCallback = String(resource.url ?? resource).includes("/_dash-update");
    try {
      const response = await plainFetch(resource, { ...options, headers });
      if (isCallback) await response.clone().arrayBuffer(); // the line may drop half-way through the answer
      warn(BANNERS[response.status]);
      // Dash takes a 401 for the expiry of a token of its own, and trips over it.
      return isCallback && response.status === 401 ? noChange() : response;
    } catch (error) {
      if (error.name === "AbortError") throw error;
      warn("offline");
      if (isCallback) return noChange();
      throw error;
    }
  };

  document.addEventListener("click", async ({ target }) => {
    if (!target.closest("#log-out")) return;
    const response = await fetch("api/v1/logout", { method: "POST" });
    if (response.ok || response.status === 401) location.assign("login");
  });
})();
