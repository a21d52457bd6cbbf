// The browser knows what languages are called, so the page need not.
const names = new Intl.DisplayNames("en", { type: "language", fallback: "none", languageDisplay: "standard" });
for (const label of document.querySelectorAll("[data-locale]")) {
  try {
    label.textContent = names.of(label.dataset.locale) ?? "";
  } catch {
    // Android takes some tags that BCP 47 does not. They are shown without a name.
  }
}
