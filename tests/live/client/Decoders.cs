using System.Drawing;
using System.Drawing.Imaging;
using System.IO;
using System.Linq;
using OpenMetaverse.Imaging;

namespace Kiln.Live;

/// <summary>The two JPEG 2000 decoders that come with OpenSim.</summary>
internal static class Decoders
{
    /// <summary>Writes FILE.png by CSJ2K, and five planes to FILE.raw by OpenJPEG.</summary>
    public static void Decode(string file)
    {
        byte[] codestream = File.ReadAllBytes(file);

        // OpenSim's System.Drawing works on every system, whatever the analyser believes.
#pragma warning disable CA1416
        using Image picture = CSJ2K.J2kImage.FromBytes(codestream);
        picture.Save(file + ".png", ImageFormat.Png);
#pragma warning restore CA1416

        if (!OpenJPEG.DecodeToImage(codestream, out ManagedImage image))
        {
            throw new InvalidDataException($"OpenJPEG cannot read {file}");
        }
        byte[][] planes = [image.Red, image.Green, image.Blue, image.Alpha, image.Bump];
        File.WriteAllBytes(file + ".raw", [.. planes.SelectMany(plane => plane)]);
    }
}
