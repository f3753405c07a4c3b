using MediaBrowser.Common.Configuration;
using MediaBrowser.Common.Plugins;
using MediaBrowser.Model.Plugins;
using MediaBrowser.Model.Serialization;

namespace Jellyfin.Plugin.Subproxy;

/// <summary>Names the plugin to Jellyfin, and gives the dashboard its page.</summary>
public sealed class SubproxyPlugin : BasePlugin<PluginConfiguration>, IHasWebPages
{
    private static SubproxyPlugin? _instance;

    public SubproxyPlugin(IApplicationPaths applicationPaths, IXmlSerializer xmlSerializer)
        : base(applicationPaths, xmlSerializer)
    {
        _instance = this;
    }

    public override string Name => "subproxy";

    public override Guid Id => new Guid("649236fd-2677-459f-93ac-652085645e63");

    public override string Description => "Fixes Persian and other right-to-left subtitles for each TV.";

    /// <summary>Gets the settings in force. A plugin that failed to load is switched off.</summary>
    internal static PluginConfiguration Settings => _instance?.Configuration ?? new PluginConfiguration { Enabled = false };

    public IEnumerable<PluginPageInfo> GetPages()
    {
        return new[]
        {
            new PluginPageInfo { Name = "subproxy", EmbeddedResourcePath = "subproxy.html", EnableInMainMenu = true, MenuIcon = "subtitles" },
            new PluginPageInfo { Name = "subproxy.js", EmbeddedResourcePath = "subproxy.js" },
        };
    }
}
