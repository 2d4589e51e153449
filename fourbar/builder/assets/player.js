for (const player of document.querySelectorAll(".player")) {
  const scene = JSON.parse(player.querySelector("script").textContent);
  const [button, slider, readout] = player.querySelector(".controls").children;
  const last = scene.angles.length - 1;
  let timer = null;
  let direction = 1;

  const draw = () => {
    const frame = slider.valueAsNumber;
    player.querySelectorAll(".chain").forEach((chain, i) => {
      chain.setAttribute("points", scene.chains[i][frame].join(" "));
    });
    player.querySelectorAll(".cursor").forEach((cursor, i) => {
      const [x, y] = [scene.traced, scene.curve][i][frame];
      cursor.setAttribute("cx", x);
      cursor.setAttribute("cy", y);
    });
    readout.textContent = `${scene.angles[frame].toFixed(0)}°: ${scene.values[frame]}`.replaceAll("-", "−");
  };
  const advance = () => {
    const frame = slider.valueAsNumber;
    // A crank that cannot turn fully goes back the way it came.
    if (frame === 0) direction = 1;
    if (frame === last && !scene.closed) direction = -1;
    slider.value = frame === last && scene.closed ? 1 : frame + direction;
    draw();
  };
  const play = (on) => {
    clearInterval(timer);
    timer = on ? setInterval(advance, 4500 / last) : null;
    button.textContent = on ? "Pause" : "Play";
  };

  button.addEventListener("click", () => play(timer === null));
  slider.addEventListener("input", () => {
    play(false);
    draw();
  });
  draw();
  play(!matchMedia("(prefers-reduced-motion: reduce)").matches);
}
