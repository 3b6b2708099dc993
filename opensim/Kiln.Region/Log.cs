using System.Linq;
using log4net;

namespace Kiln.Region;

/// <summary>Lines for OpenSim's log and console.</summary>
internal static class Log
{
    private static readonly ILog Writer = LogManager.GetLogger(typeof(Log));

    public static void Info(string text) => Writer.Info(Line(text));

    public static void Warn(string text) => Writer.Warn(Line(text));

    public static void Error(string text) => Writer.Error(Line(text));

    /// <summary>Residents choose their items' names, and must not forge lines with them.</summary>
    public static string Plain(string text) =>
        new([.. text.Select(letter => char.IsControl(letter) ? ' ' : letter)]);

    private static string Line(string text) => "[KILN]: " + Plain(text);
}
