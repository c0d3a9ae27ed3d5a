// Starts the live page, or shows the review sheet.

const data = JSON.parse(byId("data").textContent);
if (data.live) {
  new Steering(data);
} else {
  new Report(data, {}).show(data.answer, data.state);
  showNotes(data.answer, data.state.pins);
}
