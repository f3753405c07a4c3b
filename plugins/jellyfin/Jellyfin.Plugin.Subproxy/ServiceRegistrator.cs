using MediaBrowser.Controller;
using MediaBrowser.Controller.Plugins;
using Microsoft.AspNetCore.Mvc;
using Microsoft.Extensions.DependencyInjection;

namespace Jellyfin.Plugin.Subproxy;

/// <summary>Puts <see cref="SubtitleFilter"/> in the way of Jellyfin's replies.</summary>
public sealed class ServiceRegistrator : IPluginServiceRegistrator
{
    public void RegisterServices(IServiceCollection serviceCollection, IServerApplicationHost applicationHost)
    {
        serviceCollection.AddSingleton<SubtitleFilter>();
        serviceCollection.Configure<MvcOptions>(options => options.Filters.AddService<SubtitleFilter>());
    }
}
