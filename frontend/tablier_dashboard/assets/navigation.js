// Keeps the address and the page in step. Dash's own Location cannot record a change of address
// without building the page again, which the Budget page needs at every move of a slider.
(() => {
  let asked; // when the latest page was asked for
  // The next page can wait seconds for a run. Whatever was done to this one meanwhile would be lost.
  const show = () => {
    document.querySelector("#page > div")?.classList.add("leaving");
    const query = Object.fromEntries(new URLSearchParams(location.search));
    dash_clientside.set_props("address", { data: { path: location.pathname, query, at: (asked = performance.now()) } });
  };

  const go = (address, replace = false, keepScroll = false) => {
    history[replace ? "replaceState" : "pushState"](null, "", address || location.href);
    // A page that shrinks while it is built again would drag the view to its top.
    if (keepScroll || !replace) document.body.style.minHeight = keepScroll ? `${scrollY + innerHeight}px` : "";
    if (!replace && !keepScroll) scrollTo(0, 0);
    show();
  };

  addEventListener("popstate", () => (dash_clientside.drafts.travel(), show()));
  document.addEventListener("click", (event) => {
    const link = event.target.closest("a[href^='/']:not([href*='/api/v1/'])");
    if (!link || link.target || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    go(dash_clientside.drafts.leave(link));
  });

  const pageOf = ({ pathname, search }) => [pathname, ...["bridge", "run"].map((name) => new URLSearchParams(search).get(name))].join();

  document.cookie = `tablier_zone=${Intl.DateTimeFormat().resolvedOptions().timeZone}; path=/; samesite=lax`;

  let spoken;
  window.dash_clientside = {
    ...window.dash_clientside,
    navigation: {
      follow(destination) {
        if (!destination) return show();
        // The page that was asked for belongs at another address, such as that of its run.
        if (destination.of) return void (destination.of === asked && history.replaceState(null, "", destination.address));
        if (destination.keepTyped) dash_clientside.drafts.carry();
        if (!destination.quietly) return go(destination.address, destination.replace, destination.keepScroll);
        // A late answer must not move the address of a page that was opened since.
        const [here, there] = [location, new URL(destination.address, location)].map(pageOf);
        if (here === there) history.replaceState(null, "", destination.address);
      },
      chooseInventory(inventory) {
        const query = new URLSearchParams({ inventory });
        if (inventory) go(dash_clientside.drafts.leave(new URL(`${location.pathname}?${query}`, location)));
      },
      speak(language) {
        document.documentElement.lang = spoken ??= language;
        if (language === spoken) return;
        document.cookie = `tablier_language=${language}; path=/; max-age=31536000; samesite=lax`;
        location.reload();
      },
    },
  };
})();
