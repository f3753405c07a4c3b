using System.Net.Http.Headers;

namespace Jellyfin.Plugin.Subproxy;

/// <summary>Calls subproxy's API at the saved address, with the saved token.</summary>
internal static class SubproxyClient
{
    private const string Api = "/subproxy/api/v1/";

    private static readonly HttpClient Client = new HttpClient(new SocketsHttpHandler
    {
        // The token and the subtitles go to the saved address and nowhere else.
        AllowAutoRedirect = false,
        UseProxy = false,

        // Follows a container to its new address, and lets go before subproxy does.
        PooledConnectionLifetime = TimeSpan.FromSeconds(30),
    })
    {
        // A viewer is waiting. This covers the reply's body too.
        Timeout = TimeSpan.FromSeconds(5),
    };

    /// <summary>Returns the whole reply, whatever its status. Throws if the address is wrong or no reply comes.</summary>
    public static async Task<HttpResponseMessage> SendAsync(HttpMethod method, string route, HttpContent? content)
    {
        PluginConfiguration settings = SubproxyPlugin.Settings;
        using var request = new HttpRequestMessage(method, new Uri(new Uri(settings.Address), Api + route));
        request.Headers.Authorization = new AuthenticationHeaderValue("Bearer", settings.Token);
        request.Content = content;
        return await Client.SendAsync(request).ConfigureAwait(false);
    }
}
