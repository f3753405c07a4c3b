// The plugin's page. Jellyfin loads it as one module, by a name in a query, so it can import nothing.
/* global ApiClient, Dashboard */

/**
 * @typedef {{Enabled: boolean, Address: string, Token: string, UnknownProfile: string, Width: string}} Settings
 * @typedef {Record<string, string>} Options
 * @typedef {{number: number, options: Options}} Choice
 * @typedef {{profiles: {name: string, for: string}[], testcard: {sentence: string, choices: Choice[], widths: number[]}}} Catalog
 * @typedef {{id: string, name: string, label: string, client: string, address: string, lays_out_text: boolean,
 *   profile: string, options: Options, last_seen?: string, testing_until?: string}} Device
 * @typedef {{profile?: string, options?: Options, test?: boolean, pick?: number}} Change
 */

const PLUGIN_ID = "649236fd-2677-459f-93ac-652085645e63";

/** The profile of a player that lays out text by itself. */
const MARKED = "marked";

/**
 * @template {Element} T
 * @param {ParentNode} root
 * @param {string} name
 * @param {new () => T} type
 * @returns {T}
 */
function part(root, name, type) {
  const element = root.querySelector(`[data-part="${name}"]`);
  if (!(element instanceof type)) throw new Error(`The page has no ${name}. Reload it.`);
  return element;
}

/**
 * @param {ParentNode} view
 * @param {string} name
 */
function fromTemplate(view, name) {
  return /** @type {HTMLElement} */ (document.importNode(part(view, name, HTMLTemplateElement).content, true).firstElementChild);
}

/**
 * Gives a select its choices. The chosen value is offered even if it is not among them, so that a save keeps it.
 * @param {HTMLSelectElement} select
 * @param {HTMLOptionElement[]} choices
 * @param {string} chosen
 */
function offer(select, choices, chosen) {
  select.textContent = "";
  select.append(...choices);
  if (!choices.some((choice) => choice.value === chosen)) select.append(new Option(chosen, chosen));
  select.value = chosen;
}

/** @param {Catalog} catalog */
function profileChoices(catalog) {
  return catalog.profiles.map((profile) => new Option(`${profile.name}: for a screen that ${profile.for}`, profile.name));
}

/**
 * Runs a task, and shows what it returns or why it failed.
 * @param {HTMLElement} status
 * @param {() => Promise<string>} task
 */
async function report(status, task) {
  status.textContent = "";
  status.classList.remove("subproxy-failed");
  try {
    status.textContent = await task();
  } catch (failure) {
    status.classList.add("subproxy-failed");
    if (failure instanceof Response) status.textContent = `Jellyfin refused the request (HTTP ${failure.status}).`;
    else status.textContent = failure instanceof Error ? failure.message : "Jellyfin does not answer.";
  }
}

/**
 * Calls subproxy through the plugin's controller, which knows the saved address and token.
 * @param {Settings} settings
 * @param {"GET" | "PUT"} type
 * @param {string} route
 * @param {Change} [change]
 * @returns {Promise<unknown>}
 */
async function call(settings, type, route, change) {
  const url = ApiClient.getUrl(`SubproxyPlugin/${route}`);
  const content = change && { data: JSON.stringify(change), contentType: "application/json" };
  const { status, body } = /** @type {{status: number, body: string}} */ (await ApiClient.ajax({ type, url, dataType: "json", ...content }));
  let reply;
  try {
    reply = JSON.parse(body);
  } catch {
    throw new Error(explain(settings, status, body));
  }
  if (status === 200) return reply;
  throw new Error(status !== 401 && typeof reply?.error === "string" ? `subproxy says: ${reply.error}` : explain(settings, status, body));
}

/**
 * @param {Settings} settings
 * @param {number} status 0 if no reply came
 * @param {string} body
 */
function explain({ Address: address, Token: token }, status, body) {
  if (status === 0) {
    const docker = /\/\/(localhost|127\.|\[::1\])/i.test(address)
      ? " If Jellyfin runs in Docker, this address is its own container: give the computer's address instead."
      : "";
    return `Jellyfin gets no answer from ${address}: ${body.replace(/\.$/, "")}. Is subproxy running?${docker}`;
  }
  if (status === 401) return token ? "subproxy answers, but does not accept this token." : "subproxy answers. Now enter its token.";
  if (status === 403 && body.startsWith("subproxy ")) return body;
  return `Something answers at ${address} (HTTP ${status}), but it is not subproxy, whose usual port is 8097.`;
}

/**
 * Takes an address without its scheme, or that of subproxy's own page.
 * @param {string} typed
 */
function originOf(typed) {
  try {
    const url = new URL(typed.includes("://") ? typed : `http://${typed}`);
    if (["http:", "https:"].includes(url.protocol) && !/\s/.test(typed)) return url.origin;
  } catch {
    // The message below says more than the browser's.
  }
  throw new Error(`Nothing was saved: "${typed}" is not an address such as http://127.0.0.1:8097.`);
}

/**
 * Returns a width as subproxy takes it: a number input also accepts 4e1 and 40.0.
 * @param {HTMLInputElement} input
 */
function widthOf(input) {
  return input.value && String(input.valueAsNumber);
}

/** One device in the list, with its test card. */
class DeviceRow {
  /**
   * @param {HTMLElement} view
   * @param {Settings} settings
   * @param {Catalog} catalog
   * @param {Device} device
   */
  constructor(view, settings, catalog, device) {
    this.settings = settings;
    this.catalog = catalog;
    this.device = device;
    /** Changes go one at a time, so that each builds on the last. */
    this.pending = Promise.resolve();

    const row = (this.element = fromTemplate(view, "device-template"));
    this.profile = part(row, "profile", HTMLSelectElement);
    this.width = part(row, "own-width", HTMLInputElement);
    this.card = part(row, "card", HTMLFormElement);
    this.ruler = part(row, "ruler", HTMLSelectElement);
    this.outcome = part(row, "outcome", HTMLElement);

    const { sentence, choices, widths } = catalog.testcard;
    part(row, "sentence", HTMLElement).textContent = sentence;
    offer(this.ruler, [new Option("Not sure", ""), ...widths.map((width) => new Option(String(width)))], "");
    this.boxes = choices.map(({ number }) => {
      const label = part(row, "numbers", HTMLElement).appendChild(fromTemplate(view, "number-template"));
      const box = part(label, "number", HTMLInputElement);
      box.value = part(label, "caption", HTMLElement).textContent = String(number);
      return box;
    });

    this.profile.addEventListener("change", () => this.chooseProfile());
    this.width.addEventListener("change", () => this.chooseWidth());
    part(row, "test", HTMLElement).addEventListener("click", () => {
      this.card.reset();
      this.send(() => ({ test: true }), "");
    });
    part(row, "stop", HTMLElement).addEventListener("click", () => this.send(() => ({ test: false }), "The test has stopped."));
    this.card.addEventListener("submit", (event) => {
      event.preventDefault();
      this.pick();
    });
    this.show();
  }

  show() {
    const { device, element: row } = this;
    const seen = device.last_seen && `last seen ${new Date(device.last_seen).toLocaleString()}`;
    const options = Object.entries(device.options).filter(([name]) => name !== "width").map(([name, value]) => `${name}: ${value}`);
    part(row, "name", HTMLElement).textContent = device.name || device.label;
    part(row, "details", HTMLElement).textContent = [device.client, device.address, seen, ...options].filter(Boolean).join(" · ");

    const automatic = new Option(`Automatic: ${device.lays_out_text ? MARKED : this.settings.UnknownProfile}`, "");
    offer(this.profile, [automatic, ...profileChoices(this.catalog)], device.profile === "auto" ? "" : device.profile);
    this.width.value = device.options.width ?? "";

    this.card.hidden = !device.testing_until;
    part(row, "test", HTMLElement).hidden = !this.card.hidden;
    if (device.testing_until) {
      part(row, "until", HTMLElement).textContent = new Date(device.testing_until).toLocaleTimeString([], { hour: "numeric", minute: "2-digit" });
    }
  }

  chooseProfile() {
    const profile = this.profile.value;
    this.send(() => {
      // What came with a number on the test card goes with it.
      const options = { ...this.device.options };
      for (const name of this.catalog.testcard.choices.flatMap((choice) => Object.keys(choice.options))) delete options[name];
      return { profile, options };
    }, "Saved.");
  }

  chooseWidth() {
    const width = widthOf(this.width);
    if (this.width.reportValidity()) this.send(() => ({ options: { ...this.device.options, width } }), "Saved.");
  }

  pick() {
    const readable = this.catalog.testcard.choices.filter((_, i) => this.boxes[i].checked);
    // A screen that can read marked text does best with it, and wraps lines by itself.
    const marked = readable.find((choice) => choice.options.profile === MARKED);
    const width = marked ? "" : this.ruler.value || this.width.value;
    this.send(() => {
      if (readable.length === 0) throw new Error("Tick at least one number. If none looked right, the TV may have no Persian font.");
      return { pick: (marked ?? readable[0]).number, options: { ...this.device.options, width } };
    }, "Saved. Start the film again to see its subtitles.");
  }

  /**
   * @param {() => Change} change called when its turn comes
   * @param {string} done what to say afterwards
   */
  send(change, done) {
    this.pending = this.pending.then(() =>
      report(this.outcome, async () => {
        try {
          this.device = /** @type {Device} */ (await call(this.settings, "PUT", `devices/${encodeURIComponent(this.device.id)}`, change()));
          return done;
        } finally {
          this.show(); // after a failure, the controls go back to what is saved
        }
      }),
    );
  }
}

/** Jellyfin makes one of these when it loads the page, and may show it many times. */
export default class SettingsPage {
  /** @param {HTMLElement} view */
  constructor(view) {
    this.view = view;
    this.enabled = part(view, "enabled", HTMLInputElement);
    this.address = part(view, "address", HTMLInputElement);
    this.token = part(view, "token", HTMLInputElement);
    this.unknownProfile = part(view, "unknown-profile", HTMLSelectElement);
    this.width = part(view, "width", HTMLInputElement);
    this.devices = part(view, "devices", HTMLElement);

    const status = part(view, "connection", HTMLElement);
    // One task at a time, or a slow failure could land on top of a later success.
    let pending = Promise.resolve();
    /** @param {() => Promise<Settings>} first */
    const connectAfter = (first) => {
      pending = pending.then(() =>
        report(status, async () => {
          status.textContent = "Connecting…";
          return this.connect(await first());
        }),
      );
    };
    view.addEventListener("viewshow", () => connectAfter(async () => this.fill(await this.saved())));
    part(view, "refresh", HTMLElement).addEventListener("click", () => connectAfter(() => this.saved()));
    part(view, "settings", HTMLFormElement).addEventListener("submit", (event) => {
      event.preventDefault();
      connectAfter(() => this.save());
    });
  }

  async saved() {
    return /** @type {Settings} */ (await ApiClient.getPluginConfiguration(PLUGIN_ID));
  }

  /** @param {Settings} settings */
  fill(settings) {
    this.enabled.checked = settings.Enabled;
    this.address.value = settings.Address;
    this.token.value = settings.Token;
    this.width.value = settings.Width;
    offer(this.unknownProfile, [], settings.UnknownProfile);
    return settings;
  }

  async save() {
    /** @type {Settings} */
    const settings = {
      Enabled: this.enabled.checked,
      Address: originOf(this.address.value.trim()),
      Token: this.token.value.trim(),
      UnknownProfile: this.unknownProfile.value,
      Width: widthOf(this.width),
    };
    await ApiClient.updatePluginConfiguration(PLUGIN_ID, settings);
    Dashboard.processPluginConfigurationUpdateResult();
    return this.fill(settings);
  }

  /**
   * Tests the address with a call that needs no token, and then the token by listing the devices.
   * @param {Settings} settings
   */
  async connect(settings) {
    try {
      const catalog = /** @type {Catalog} */ (await call(settings, "GET", "profiles"));
      if (!catalog?.testcard) throw new Error(explain(settings, 200, ""));
      offer(this.unknownProfile, profileChoices(catalog), this.unknownProfile.value);

      const devices = /** @type {Device[]} */ (await call(settings, "GET", "devices"));
      const list = part(this.view, "list", HTMLElement);
      list.textContent = "";
      list.append(...devices.map((device) => new DeviceRow(this.view, settings, catalog, device).element));
      part(this.view, "no-devices", HTMLElement).hidden = devices.length > 0;
      this.devices.hidden = false;
    } catch (failure) {
      this.devices.hidden = true;
      throw failure;
    }
    return settings.Enabled ? "Connected to subproxy." : "Connected to subproxy, but “Fix subtitles” is off.";
  }
}
