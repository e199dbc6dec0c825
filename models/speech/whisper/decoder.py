"""Whisper's text decoder, as ONNX Runtime graphs that take many tokens at once under any attention mask.

CTranslate2 runs the encoder. Its own decoder searches by itself and steps through a forced beginning token by token,
so it can neither be biased nor asked about many branches of one text.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import onnxruntime
from numpy.typing import NDArray
from onnx import TensorProto, helper, numpy_helper

from lattice.base.arrays import Floats
from models.speech.whisper.weights import Weights

IMPOSSIBLE = -1e9
_BLOCK = 128
"""Weights and activations are rounded to 8 bits, with one scale for this many."""


class Step(NamedTuple):
    hidden: Floats
    """By token."""
    keys: list[Floats]
    """For each layer, by head, token and dimension."""
    values: list[Floats]
    attention: Floats | None
    """On the sound, by alignment head, token and frame."""


class Decoder:
    def __init__(self, weights: Weights, alignment_heads: Sequence[Sequence[int]], threads: int) -> None:
        self.heads = int(weights.stored("decoder/num_heads"))
        self.layers = next(n for n in range(1000) if f"decoder/layer_{n}/ffn/linear_0/weight" not in weights)
        self._positions = weights.floats("decoder/position_encodings/encodings")
        self.longest, self.width = self._positions.shape
        self._alignment_heads = alignment_heads
        self._listening = self._listening_graph(weights).session(threads)
        self._stepping = self._step_graph(weights).session(threads)
        self._embeddings = _quantised(weights.floats("decoder/embeddings/weight"))
        graph = _Graph(weights)
        logits = graph.product(graph.input("hidden"), self._embeddings)
        graph.output("scores", graph.add("LogSoftmax", logits, axis=-1))
        self._scoring = graph.session(threads)

    def listen(self, encoded: Floats) -> dict[str, Floats]:
        """Each layer's keys and values for the encoder's frames."""
        names = [output.name for output in self._listening.get_outputs()]
        return dict(zip(names, self._listening.run(names, {"encoded": encoded}), strict=True))

    def step(
        self,
        sound: dict[str, Floats],
        past: tuple[Floats, Floats],
        tokens: Sequence[int],
        positions: Sequence[int],
        mask: Floats,
        *,
        attention: bool = False,
    ) -> Step:
        """`mask` has a row for each token, and a column for each place in `past` and then for each token."""
        steps, scales = (part[list(tokens)] for part in self._embeddings)
        embedded = ((steps.astype(np.float32) - 128) * scales[..., None]).reshape(len(tokens), -1)
        inputs = {"embedded": embedded + self._positions[list(positions)], "mask": mask, **sound}
        for layer in range(self.layers):
            inputs[f"past keys {layer}"], inputs[f"past values {layer}"] = past[0][layer], past[1][layer]
        wanted = ["hidden", *(f"{part} {layer}" for part in ("keys", "values") for layer in range(self.layers))]
        hidden, *rest = self._stepping.run(wanted + ["attention"] * attention, inputs)
        return Step(hidden, rest[: self.layers], rest[self.layers : 2 * self.layers], rest[-1] if attention else None)

    def scores(self, hidden: Floats) -> Floats:
        """The log probability of each token coming next."""
        scores: Floats = self._scoring.run(None, {"hidden": hidden})[0]
        return scores

    def _by_head(self, graph: _Graph, rows: str, order: Sequence[int] = (1, 0, 2)) -> str:
        shape = graph.constant(np.array([-1, self.heads, self.width // self.heads]))
        return graph.add("Transpose", graph.add("Reshape", rows, shape), perm=order)

    def _heads_joined(self, graph: _Graph, heads: str) -> str:
        rows = graph.add("Transpose", heads, perm=(1, 0, 2))
        return graph.add("Reshape", rows, graph.constant(np.array([-1, self.width])))

    def _listening_graph(self, weights: Weights) -> _Graph:
        graph = _Graph(weights)
        encoded = graph.input("encoded")
        for layer in range(self.layers):
            keys, values = graph.split(graph.linear(encoded, f"decoder/layer_{layer}/attention/linear_1"), 2)
            graph.output(f"sound keys {layer}", self._by_head(graph, keys, (1, 2, 0)))
            graph.output(f"sound values {layer}", self._by_head(graph, values))
        return graph

    def _step_graph(self, weights: Weights) -> _Graph:
        graph = _Graph(weights)
        rows, mask, aligning = graph.input("embedded"), graph.input("mask"), []
        scale = graph.constant(np.array((self.width // self.heads) ** -0.5, np.float32))
        for layer in range(self.layers):
            name = f"decoder/layer_{layer}/self_attention"
            fused = graph.split(graph.linear(graph.normalised(rows, name), f"{name}/linear_0"), 3)
            queries, keys, values = (self._by_head(graph, part) for part in fused)
            graph.output(f"keys {layer}", keys)
            graph.output(f"values {layer}", values)
            keys = graph.add("Concat", graph.input(f"past keys {layer}"), keys, axis=1)
            values = graph.add("Concat", graph.input(f"past values {layer}"), values, axis=1)
            keys = graph.add("Transpose", keys, perm=(0, 2, 1))
            likeness = graph.add("MatMul", graph.add("Mul", queries, scale), keys)
            read = graph.add("MatMul", graph.add("Softmax", graph.add("Add", likeness, mask), axis=-1), values)
            rows = graph.add("Add", rows, graph.linear(self._heads_joined(graph, read), f"{name}/linear_1"))

            name = f"decoder/layer_{layer}/attention"
            queries = graph.add("Mul", graph.linear(graph.normalised(rows, name), f"{name}/linear_0"), scale)
            likeness = graph.add("MatMul", self._by_head(graph, queries), graph.input(f"sound keys {layer}"))
            shares = graph.add("Softmax", likeness, axis=-1)
            if heads := [head for own, head in self._alignment_heads if own == layer]:
                aligning.append(graph.add("Gather", shares, graph.constant(np.array(heads)), axis=0))
            read = graph.add("MatMul", shares, graph.input(f"sound values {layer}"))
            rows = graph.add("Add", rows, graph.linear(self._heads_joined(graph, read), f"{name}/linear_2"))

            name = f"decoder/layer_{layer}/ffn"
            inner = graph.add("Gelu", graph.linear(graph.normalised(rows, name), f"{name}/linear_0"))
            rows = graph.add("Add", rows, graph.linear(inner, f"{name}/linear_1"))
        graph.output("hidden", graph.normalised(rows, "decoder"))
        graph.output("attention", graph.add("Concat", *aligning, axis=0))
        return graph


def _quantised(matrix: Floats) -> tuple[NDArray[np.uint8], Floats]:
    """Steps around 128 by row, block and column, and each block's scale. The matrix is used up."""
    blocks = matrix.reshape(len(matrix), -1, _BLOCK)
    scales = np.maximum(np.maximum(blocks.max(axis=2), -blocks.min(axis=2)), 1e-12) / 127
    blocks /= scales[..., None]
    blocks += 128.5
    return blocks.astype(np.uint8), scales


class _Graph:
    """An ONNX graph in the making. Tensors are passed around by name."""

    def __init__(self, weights: Weights) -> None:
        self._weights = weights
        self._model = helper.make_model(
            helper.make_graph([], "whisper", [], []),
            opset_imports=[helper.make_opsetid("", 20), helper.make_opsetid("com.microsoft", 1)],
            ir_version=9,
        )
        self._graph = self._model.graph

    def input(self, name: str) -> str:
        self._graph.input.append(helper.make_tensor_value_info(name, TensorProto.FLOAT, None))
        return name

    def output(self, name: str, tensor: str) -> None:
        self._graph.node.append(helper.make_node("Identity", [tensor], [name]))
        self._graph.output.append(helper.make_tensor_value_info(name, TensorProto.FLOAT, None))

    def constant(self, array: NDArray[Any]) -> str:
        name = f"constant {len(self._graph.initializer)}"
        self._graph.initializer.append(numpy_helper.from_array(array, name))
        return name

    def add(self, operator: str, *inputs: str, **attributes: Any) -> str:
        name = f"node {len(self._graph.node)}"
        self._graph.node.append(helper.make_node(operator, inputs, [name], **attributes))
        return name

    def split(self, rows: str, count: int) -> list[str]:
        names = [f"{rows} part {part}" for part in range(count)]
        self._graph.node.append(helper.make_node("Split", [rows], names, axis=1, num_outputs=count))
        return names

    def normalised(self, rows: str, name: str) -> str:
        scale, shift = (self.constant(self._weights.floats(f"{name}/layer_norm/{part}")) for part in ("gamma", "beta"))
        return self.add("LayerNormalization", rows, scale, shift)

    def linear(self, rows: str, name: str) -> str:
        matrix, bias = (self._weights.floats(f"{name}/{part}") for part in ("weight", "bias"))
        return self.add("Add", self.product(rows, _quantised(matrix)), self.constant(bias))

    def product(self, rows: str, matrix: tuple[NDArray[np.uint8], Floats]) -> str:
        steps, scales = matrix
        layout = {"N": len(steps), "K": steps[0].size, "bits": 8, "block_size": _BLOCK, "accuracy_level": 4}
        inputs = rows, self.constant(steps), self.constant(scales)
        return self.add("MatMulNBits", *inputs, domain="com.microsoft", **layout)

    def session(self, threads: int) -> Any:
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads, options.log_severity_level, options.enable_mem_pattern = threads, 4, False
        # Threads that spin while another graph runs would take its cores.
        options.add_session_config_entry("session.force_spinning_stop", "1")
        return onnxruntime.InferenceSession(self._model.SerializeToString(), options, ["CPUExecutionProvider"])
