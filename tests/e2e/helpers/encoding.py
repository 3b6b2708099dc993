"""Any pixels through the encoder, by way of a character whose one bake copies them."""
import numpy as np

from support import SHIRT, bake, encode, ident, planes_in, wearable, write

DEFINITION = """<linden_avatar><layer_set body_region="upper_body" width="2048" clear_alpha="false">
  <layer><morph_mask/>
    <param id="1" value_default="1"><param_alpha tga_file="mask.tga" domain="1"/></param>
  </layer>
  <layer write_all_channels="true"><texture local_texture="upper_shirt"/></layer>
</layer_set></linden_avatar>"""


def encoded(folder, pixels, *flags):
    write(folder / "avatar_lad.xml", DEFINITION)
    write(folder / "avatar_skeleton.xml", "<linden_skeleton/>")
    write(folder / "mask.tga", encode(pixels[..., 4], "TGA"))
    bake(
        folder / "out",
        "--character",
        folder,
        "--resolution",
        len(pixels),
        *flags,
        write(folder / ident(1), encode(pixels[..., :4], "TGA")),
        write(folder / "shirt", wearable(SHIRT, {}, {1: ident(1)}))
    )
    baked = planes_in(folder / "out", "upper")
    assert (baked[..., :4] == pixels[..., :4]).all() and np.abs(baked - pixels).max() <= 1
    return (folder / "out/upper.j2c").read_bytes(), baked
