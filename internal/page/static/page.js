// The bench page. The server sends each part ready to show, as an event of that name.
// Text reaches the document only through textContent.

const $ = (selector) => document.querySelector(selector);

function make(tag, className = "", text = "") {
  const element = document.createElement(tag);
  if (className) element.className = className;
  element.textContent = text;
  return element;
}

function parent(tag, className, ...children) {
  const element = make(tag, className);
  element.append(...children);
  return element;
}

function svg(tag, attributes, text = "") {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return element;
}

function judge(element, verdict, text = verdict) {
  element.dataset.verdict = verdict;
  element.textContent = text;
  return element;
}

const badge = (verdict, text) => judge(make("span", "verdict"), verdict, text);

let source; // of events
let pinned = ""; // the purpose that the user chose
let ended = false;
let lost = false; // the connection

// The run

const verdicts = ["pass", "fail", "inconclusive", "error", "skipped"];
const lines = new Map(); // the list's buttons, by task

function showStatus(status) {
  ended = status.ended;
  $("#mode").textContent = status.cell ? "Cell" : "Conformance run";
  $("#version").textContent = status.version;
  Object.assign($("#handset"), {
    hidden: !status.cell && !status.tasks,
    className: status.real ? "" : "simulated",
    textContent: status.real ? "Real equipment" : "Simulated: no real radio",
  });
  $("#run").hidden = $("#list").hidden = status.cell;
  judge($("#link"), ended ? "skipped" : "running", ended ? "ended" : "live");

  const count = (verdict) => status.counts[verdict] ?? 0;
  const done = verdicts.reduce((sum, verdict) => sum + count(verdict), 0);
  if (!ended) judge($("#state"), "running", status.tasks ? "Running" : "Starting");
  else if (count("fail")) judge($("#state"), "fail", "Failed");
  else if (done < status.tasks) judge($("#state"), "inconclusive", "Stopped");
  else if (count("inconclusive") + count("error")) judge($("#state"), "inconclusive", "Inconclusive");
  else judge($("#state"), count("pass") ? "pass" : "skipped", count("pass") ? "Passed" : "Nothing ran");
  $("#done").textContent = `${done} of ${status.tasks} purposes` +
    (status.kept ? `; ${status.kept} earlier results are in the report, and not counted here` : "");
  Object.assign($("progress"), { max: status.tasks || 1, value: done });
  $(".counts").replaceChildren(...verdicts.map((verdict) => {
    const tile = parent("div", "", make("b", "", count(verdict)), make("span", "", verdict));
    if (count(verdict)) tile.dataset.verdict = verdict;
    return tile;
  }));
}

function showPurposes(changed) {
  for (const purpose of changed) {
    if (!lines.has(purpose.task)) {
      lines.set(purpose.task, make("button"));
      $("#purposes").prepend(lines.get(purpose.task));
    }
    const line = lines.get(purpose.task);
    line.dataset.verdict = purpose.verdict;
    line.onclick = () => connect(purpose.id);
    line.replaceChildren(make("code", "", purpose.id), badge(purpose.verdict), make("small", "", purpose.reason || purpose.title));
  }
}

// The message sequence chart

let latest; // the last chart received, which waits while the user holds the one shown
let shownID;
let tracking = true;
let tracked; // where track left the log
let rows = new Map(); // the elements shown, by content, so that a selection outlasts an update

function chartRow(row) {
  const name = row.kind === "user" ? parent("b", "", make("span", "", row.name)) : make("b", "", row.name);
  const item = parent("li", `${row.kind} ${row.phase} ${row.blamed ? "blamed" : ""}`, make("i", "", `${row.time}\n${row.where}`), name);
  if (row.fields) item.append(make("p", "", row.fields));
  if (row.fields) name.onclick = () => { tracking = false; item.classList.toggle("unfolded"); };
  return item;
}

function showChart(chart) {
  latest = chart;
  if ($("#hold").checked) return;
  const { purpose } = chart;
  tracking ||= purpose?.id !== shownID;
  shownID = purpose?.id;
  showHeading(purpose);

  const next = new Map();
  if (chart.earlier) next.set("gap", chartRow({ kind: "gap", phase: "", time: "", where: "", name: `${chart.earlier} earlier` }));
  for (const row of chart.rows) {
    let key = JSON.stringify(row);
    while (next.has(key)) key += "+";
    next.set(key, rows.get(key) ?? chartRow(row));
  }
  for (const [key, item] of rows) if (next.get(key) !== item) item.remove();
  let previous = $(".lanes");
  for (const item of next.values()) {
    if (previous.nextSibling !== item) previous.after(item);
    previous = item;
  }
  rows = next;
  track();
}

// track keeps the failing step in sight, or else the last message.
function track() {
  if (!tracking || $("#hold").checked) return;
  const log = $("#log"), failure = $(".msc .failure");
  const below = failure && failure.getBoundingClientRect().bottom - log.getBoundingClientRect().bottom;
  log.scrollTop = failure ? log.scrollTop + below + 50 : log.scrollHeight;
  tracked = log.scrollTop;
}

// Scrolling up stops the tracking, and scrolling to the end starts it again.
function scrolled() {
  const log = $("#log"), atEnd = log.scrollTop + log.clientHeight >= log.scrollHeight - 10;
  if (log.scrollTop !== tracked) tracking = atEnd && !$(".msc .failure");
}

function showHeading(purpose) {
  $("#purposes [aria-current]")?.removeAttribute("aria-current");
  $("#shown").replaceChildren();
  if (!purpose) return;
  lines.get(purpose.task)?.setAttribute("aria-current", "true");
  $("#shown").append(badge(purpose.verdict), make("code", "", purpose.id), make("span", "", purpose.title));
  if (purpose.basis) $("#shown").append(make("small", "", ` · basis: ${purpose.basis}`));
  if (purpose.reason) $("#shown").append(make("p", "", purpose.reason));
}

// The transmitter and the rig

function showSignal(signal) {
  for (const [place, plot] of Object.entries(signal.plots)) {
    const drawing = svg("svg", { class: "plot", viewBox: "0 0 360 250", role: "img", "aria-label": plot.title });
    drawing.append(...plot.shapes.map((shape) => shape.path
      ? svg("path", { class: shape.class, d: shape.path })
      : svg("text", { class: shape.class, x: shape.x ?? 0, y: shape.y ?? 0 }, shape.text)));
    $(`#${place}`).replaceChildren(parent("figcaption", "", make("b", "", plot.title), make("small", "", plot.caption)), drawing);
  }
  const words = { pass: "in", fail: "out" };
  $("#bursts").textContent = signal.bursts === 1 ? "1 burst" : `${signal.bursts} bursts`;
  $("#readings").replaceChildren(...signal.readings.map((r) => parent("tr", "",
    make("th", "", r.name), ...[r.mean, r.worst, r.limit].map((value) => make("td", "number", value)),
    words[r.verdict] ? parent("td", "number", badge(r.verdict, words[r.verdict])) : make("td"))));
}

function showHealth(gauges) {
  const trouble = gauges.some((gauge) => gauge.trouble);
  judge($("#sound"), trouble ? "error" : "pass", trouble ? "signal was lost" : "sound").hidden = false;
  $("#health").replaceChildren(...gauges.map((gauge) =>
    parent("tr", gauge.trouble ? "trouble" : "", make("th", "", gauge.name), make("td", "", gauge.value))));
}

// The operator

let promptID;

function showPrompt(prompt) {
  $("#prompt").hidden = !prompt;
  document.title = prompt ? "Action needed · pmrbench" : "pmrbench";
  if (prompt) $("#left").textContent = `${prompt.seconds} s left`;
  if (prompt && prompt.id !== promptID) {
    $("#request").textContent = prompt.text;
    $("#hint").textContent = prompt.hint;
    $("#choices").replaceChildren(...prompt.choices.map((choice) =>
      Object.assign(make("button", "", choice), { value: choice, onclick: () => answer(prompt.id, choice) })));
  }
  promptID = prompt?.id;
}

async function answer(id, choice) {
  const buttons = [...$("#choices").children];
  for (const button of buttons) button.disabled = true;
  try {
    const response = await fetch("answer", {
      method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify({ id, choice }),
    });
    if (!response.ok) throw new Error(await response.text());
  } catch (error) {
    if (id === promptID) $("#hint").textContent = `The answer was not taken: ${error.message}`;
    for (const button of buttons) button.disabled = false;
  }
}

// The stream. Each connection starts with the whole state.

function connect(purpose) {
  source?.close();
  pinned = purpose;
  $("#follow").hidden = !pinned;
  $("#hold").checked = false;
  source = new EventSource(`events?purpose=${encodeURIComponent(pinned)}`);
  const parts = { status: showStatus, purposes: showPurposes, chart: showChart, signal: showSignal, health: showHealth, prompt: showPrompt };
  for (const [name, show] of Object.entries(parts)) source.addEventListener(name, (event) => show(JSON.parse(event.data)));
  source.onopen = () => {
    document.body.classList.remove("stale");
    if (!lost) return;
    // It may be another run that answers now.
    lost = false;
    lines.clear();
    $("#purposes").replaceChildren();
  };
  source.onerror = () => {
    lost = true;
    showPrompt(null);
    document.body.classList.toggle("stale", !ended);
    judge($("#link"), ended ? "skipped" : "error", ended ? "pmrbench has exited" : "connection lost");
  };
}

$("#follow").onclick = () => connect("");
$("#log").onscroll = scrolled;
$("#fields").onchange = track;
new ResizeObserver(track).observe($("#log"));
$("#hold").onchange = () => latest && showChart(latest);
if (location.search) history.replaceState(null, "", location.pathname); // a cookie has the token by now
connect("");
