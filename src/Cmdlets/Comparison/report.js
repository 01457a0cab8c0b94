"use strict";

for (const section of document.querySelectorAll("section:has(.viewport)")) {
    const [view, layer, zoom, divider, viewport] =
        [".view", ".layer", ".zoom", ".divider", ".viewport"].map(name => section.querySelector(name));
    const stages = [...section.querySelectorAll(".stage")];

    const show = () => {
        // The point in the middle of the viewport stays there when the zoom changes.
        const x = (viewport.scrollLeft + viewport.clientWidth / 2) / viewport.scrollWidth;
        const y = (viewport.scrollTop + viewport.clientHeight / 2) / viewport.scrollHeight;
        stages.forEach((stage, index) => {
            const width = stage.querySelector("img").getAttribute("width");
            stage.hidden = index !== view.selectedIndex;
            stage.classList.toggle("fitted", zoom.value === "fit");
            stage.style.width = `${width * (zoom.value === "fit" ? 1 : zoom.value)}px`;
            stage.style.maxWidth = zoom.value === "fit" ? "100%" : "none";
            for (const part of stage.children) {
                part.hidden = part.dataset.layer !== layer.value;
            }
        });
        viewport.scrollTo(x * viewport.scrollWidth - viewport.clientWidth / 2, y * viewport.scrollHeight - viewport.clientHeight / 2);
        if (divider) {
            divider.disabled = layer.value !== "0";
        }
    };
    const split = () => section.style.setProperty("--split", `${divider.value}%`);
    const drag = event => {
        if (divider && !divider.disabled && event.buttons === 1) {
            const box = event.currentTarget.getBoundingClientRect();
            divider.value = 100 * (event.clientX - box.left) / box.width;
            split();
        }
    };

    [view, layer, zoom].forEach(control => control.addEventListener("change", show));
    divider?.addEventListener("input", split);
    for (const stage of stages) {
        stage.addEventListener("pointerdown", drag);
        stage.addEventListener("pointermove", drag);
    }
}
