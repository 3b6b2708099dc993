using System;

namespace Kiln.Client;

/// <summary>A fault whose message is written for the operator.</summary>
public sealed class KilnException(string message, Exception? cause = null)
    : Exception(message, cause);
