"""Products."""

from planner.api import examples
from planner.api.parts import serve_part
from planner.api.resource import Resource
from planner.schemas.plant import ProductSchema

blp = Resource("products", "Products, the cells that they pass, and their own station times.")
serve_part(blp, "products", ProductSchema, examples.PRODUCT)
