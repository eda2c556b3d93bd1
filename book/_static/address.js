// Keep a tool's case in the page's address, so that it can be shared and survives Back.
(() => {
  class Address {
    /** `open` is given the address's query, and `setting` returns what to write there. */
    constructor(open, setting) {
      Object.assign(this, { open, setting });
      addEventListener("popstate", () => this.read());
      // A link may be followed before the hand has rested.
      addEventListener("click", () => this.resting && this.write(), { capture: true });
    }

    read() {
      this.resting = clearTimeout(this.resting);
      this.open(location.search);
    }

    /** Browsers limit how often the address may change, so wait for the hand to rest. */
    changed(anchor = "") {
      this.anchor = anchor;
      clearTimeout(this.resting);
      this.resting = setTimeout(() => this.write(), 200);
    }

    write() {
      this.resting = clearTimeout(this.resting);
      history.replaceState(null, "", `?${new URLSearchParams(this.setting())}${this.anchor}`);
    }
  }

  window.live = Object.assign(window.live ?? {}, { Address });
})();
