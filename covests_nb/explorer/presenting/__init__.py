"""The state as the JSON that the browser draws. js/src/model.ts has the same shapes as types."""
