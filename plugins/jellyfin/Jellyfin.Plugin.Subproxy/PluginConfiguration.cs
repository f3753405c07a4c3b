using MediaBrowser.Model.Plugins;

namespace Jellyfin.Plugin.Subproxy;

/// <summary>What Jellyfin stores for the plugin. Each device's settings are kept by subproxy.</summary>
public sealed class PluginConfiguration : BasePluginConfiguration
{
    public bool Enabled { get; set; } = true;

    /// <summary>Gets or sets where the Jellyfin server reaches subproxy. A path in it is ignored.</summary>
    public string Address { get; set; } = "http://127.0.0.1:8097";

    public string Token { get; set; } = "";

    /// <summary>Gets or sets the profile for a device that has none, and is not known to lay out text.</summary>
    public string UnknownProfile { get; set; } = "decode";

    /// <summary>Gets or sets the line width of the profiles that wrap. Empty leaves it to subproxy.</summary>
    public string Width { get; set; } = "";
}
