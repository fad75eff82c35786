"""The Sky object of three.js, from Debian's libjs-three, drawn by Chromium."""

import os
import shutil
from pathlib import Path

import numpy as np
from selenium import webdriver
from selenium.webdriver.chrome.service import Service

import airlight

PACKAGE = Path("/usr/share/javascript/three")
DRAW = """
const [width, height, fov, forward, sun] = arguments;
const canvas = document.createElement("canvas");
const renderer = new THREE.WebGLRenderer({ canvas, context: canvas.getContext("webgl2") });
const camera = new THREE.PerspectiveCamera(fov, width / height, 1, 1e7);
camera.lookAt(...forward);
const sky = new THREE.Sky();
sky.scale.setScalar(450000);
sky.material.uniforms.sunPosition.value.fromArray(sun).multiplyScalar(400000);
const target = new THREE.WebGLRenderTarget(width, height, { type: THREE.FloatType });
renderer.setRenderTarget(target);
renderer.render(new THREE.Scene().add(sky), camera);
const pixels = new Float32Array(4 * width * height);
renderer.readRenderTargetPixels(target, 0, 0, width, height, pixels);
return Array.from(pixels);
"""


def capture(scene: airlight.Scene) -> airlight.Image:
    """With its default settings. What its shader returns has been through its own tone curve."""
    width, height = scene["camera.resolution"]
    east, north, up = np.transpose(
        [airlight.rays(scene.replace({"camera.resolution": [1, 1]})).direction[0, 0], airlight.rays(scene).sun]
    )
    forward, sun = np.transpose([east, up, -north]).tolist()
    fov = 2 * np.degrees(np.arctan(np.tan(np.radians(scene["camera.fov_deg"]) / 2) * height / width))
    options = webdriver.ChromeOptions()
    for argument in (
        "--headless",
        "--use-angle=swiftshader",
        "--enable-unsafe-swiftshader",
        "--disable-background-networking",
    ):
        options.add_argument(argument)
    if os.geteuid() == 0:
        options.add_argument("--no-sandbox")  # Chromium will not start as root with one
    with webdriver.Chrome(options, Service(shutil.which("chromedriver"))) as browser:
        for script in ("three.js", "examples/js/objects/Sky.js"):
            browser.execute_script("(0, eval)(arguments[0])", (PACKAGE / script).read_text())
        pixels = browser.execute_script(DRAW, width, height, fov, forward, sun)
    return airlight.Image.from_array(np.reshape(pixels, (height, width, 4))[::-1])
