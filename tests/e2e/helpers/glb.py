"""Reads the .glb files that Kiln exports, and has each one validated on the way."""
import json
import struct
import subprocess

import numpy as np

from support import ENVIRONMENT, NODE_MODULES, ROOT


def errors_in(data):
    done = subprocess.run(
        ["node", ROOT / "tests/e2e/helpers/validate_gltf.js"],
        input=data,
        capture_output=True,
        env={**ENVIRONMENT, "NODE_PATH": str(NODE_MODULES)},
        check=True,
    )
    return json.loads(done.stdout)


def matrix_of(node):
    x, y, z, w = node.get("rotation", [0, 0, 0, 1])
    cross = np.array([[0, -z, y], [z, 0, -x], [-y, x, 0]])
    matrix = np.eye(4)
    matrix[:3, :3] += 2 * w * cross + 2 * cross @ cross
    matrix[:3, 3] = node.get("translation", [0, 0, 0])
    return matrix


class Glb:
    """Positions come out in the avatar's axes: forward, left, up."""

    def __init__(self, data, validate=True):
        assert not validate or errors_in(data) == []
        (length,) = struct.unpack_from("<I", data, 12)
        self.json, self.binary = json.loads(data[20 : 20 + length]), data[28 + length :]
        self.nodes = self.json["nodes"]
        self.world = [matrix_of(node) for node in self.nodes]
        for parent, node in enumerate(self.nodes):
            for child in node.get("children", []):
                self.world[child] = self.world[parent] @ self.world[child]
        self.meshes = {node["name"]: node for node in self.nodes if "mesh" in node}

    def view(self, index):
        view = self.json["bufferViews"][index]
        return self.binary[view.get("byteOffset", 0) :][: view["byteLength"]]

    def array(self, index):
        accessor = self.json["accessors"][index]
        kind = {5121: "u1", 5123: "<u2", 5125: "<u4", 5126: "<f4"}[accessor["componentType"]]
        return np.frombuffer(self.view(accessor["bufferView"]), kind).reshape(accessor["count"], -1)

    def joint(self, name):
        index = [node["name"] for node in self.nodes].index(name)
        return self.world[index][[2, 0, 1], 3]

    def primitive(self, name):
        return self.json["meshes"][self.meshes[name]["mesh"]]["primitives"][0]

    def triangle_count(self):
        indices = (mesh["primitives"][0]["indices"] for mesh in self.json["meshes"])
        return sum(len(self.array(each)) // 3 for each in indices)

    def vertices(self, name):
        """After skinning, as a viewer would show them."""
        arrays = {key: self.array(at) for key, at in self.primitive(name)["attributes"].items()}
        skin = self.json["skins"][0]
        binds = self.array(skin["inverseBindMatrices"]).reshape(-1, 4, 4).swapaxes(1, 2)
        moves = (np.array(self.world)[skin["joints"]] @ binds)[arrays["JOINTS_0"]]
        points = np.pad(arrays["POSITION"], [(0, 0), (0, 1)], constant_values=1)
        return np.einsum("vj,vjab,vb->va", arrays["WEIGHTS_0"], moves, points)[:, [2, 0, 1]]

    def image(self, name):
        material = self.json["materials"][self.primitive(name)["material"]]
        texture = material["pbrMetallicRoughness"]["baseColorTexture"]["index"]
        return self.view(
            self.json["images"][self.json["textures"][texture]["source"]]["bufferView"]
        )
