using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.Mvc.Controllers;
using Microsoft.AspNetCore.Mvc.Filters;
using Microsoft.Extensions.Logging;

namespace Jellyfin.Plugin.Subproxy;

/// <summary>Hands each text subtitle to subproxy on its way out. If that fails, the player gets the original.</summary>
public sealed class SubtitleFilter : IAsyncResultFilter
{
    /// <summary>Marks a reply as fixed. On a request, it says that the proxy will do the fixing.</summary>
    private const string Header = "X-Subproxy";

    /// <summary>The most bytes that subproxy takes.</summary>
    private const long MaxSize = 32 << 20;

    /// <summary>Picture subtitles share the route, under other names.</summary>
    private static readonly HashSet<string> TextFormats = new HashSet<string>(StringComparer.OrdinalIgnoreCase)
    {
        "srt", "subrip", "vtt", "webvtt", "ass", "ssa", "ttml", "json", "js", "smi", "sami", "sub",
    };

    private readonly ILogger<SubtitleFilter> _logger;

    public SubtitleFilter(ILogger<SubtitleFilter> logger)
    {
        _logger = logger;
    }

    public async Task OnResultExecutionAsync(ResultExecutingContext context, ResultExecutionDelegate next)
    {
        if (IsTextSubtitle(context) && SubproxyPlugin.Settings.Enabled && !context.HttpContext.Request.Headers.ContainsKey(Header))
        {
            context.Result = await FixAsync(context.HttpContext, context.Result).ConfigureAwait(false);
        }

        await next().ConfigureAwait(false);
    }

    private static bool IsTextSubtitle(ResultExecutingContext context)
    {
        // By name, because Jellyfin's controllers are in no package that a plugin can reference.
        if (context.ActionDescriptor is not ControllerActionDescriptor { ControllerName: "Subtitle", ActionName: "GetSubtitle" or "GetSubtitleWithTicks" })
        {
            return false;
        }

        // Jellyfin lets the query overrule the path.
        string format = context.HttpContext.Request.Query["format"].ToString();
        if (format.Length == 0 && context.RouteData.Values["routeFormat"] is string routeFormat)
        {
            format = routeFormat;
        }

        return TextFormats.Contains(format);
    }

    private static async Task<byte[]> ReadAndCloseAsync(Stream stream)
    {
        using (stream)
        {
            using var copy = new MemoryStream();
            await stream.CopyToAsync(copy).ConfigureAwait(false);
            return copy.ToArray();
        }
    }

    private static string ConvertRoute(HttpContext http)
    {
        // DLNA TVs and some apps do not sign this request, so it may have no claims.
        var query = new Dictionary<string, string?>
        {
            ["name"] = http.Request.Path.ToString(),
            ["device.id"] = http.User.FindFirst("Jellyfin-DeviceId")?.Value,
            ["device.name"] = http.User.FindFirst("Jellyfin-Device")?.Value,
            ["device.client"] = http.User.FindFirst("Jellyfin-Client")?.Value,
            ["device.agent"] = http.Request.Headers["User-Agent"].ToString(),
            ["device.address"] = http.Connection.RemoteIpAddress?.ToString(),
            ["fallback"] = SubproxyPlugin.Settings.UnknownProfile,
            ["fallback.width"] = SubproxyPlugin.Settings.Width,
        };

        return "convert?" + string.Join("&", query.Select(pair => pair.Key + "=" + Uri.EscapeDataString(pair.Value ?? "")));
    }

    private async Task<IActionResult> FixAsync(HttpContext http, IActionResult result)
    {
        if (result is FileStreamResult streamed)
        {
            if (streamed.FileStream.CanSeek && streamed.FileStream.Length > MaxSize)
            {
                LogUnfixed(http, "it is larger than 32 MiB");
                return result;
            }

            result = new FileContentResult(await ReadAndCloseAsync(streamed.FileStream).ConfigureAwait(false), streamed.ContentType);
        }

        // An HLS segment comes as bytes from the start.
        if (result is FileContentResult subtitle)
        {
            try
            {
                await ConvertAsync(http, subtitle).ConfigureAwait(false);
            }
            catch (Exception failure)
            {
                LogUnfixed(http, failure.Message);
            }
        }

        return result;
    }

    private async Task ConvertAsync(HttpContext http, FileContentResult subtitle)
    {
        using var original = new ByteArrayContent(subtitle.FileContents);
        using HttpResponseMessage reply = await SubproxyClient.SendAsync(HttpMethod.Post, ConvertRoute(http), original).ConfigureAwait(false);
        if (!reply.IsSuccessStatusCode)
        {
            string reason = await reply.Content.ReadAsStringAsync().ConfigureAwait(false);
            LogUnfixed(http, $"the answer was {(int)reply.StatusCode} {reason.Substring(0, Math.Min(reason.Length, 300))}");
        }
        else if (reply.Headers.Contains(Header))
        {
            subtitle.FileContents = await reply.Content.ReadAsByteArrayAsync().ConfigureAwait(false);
            http.Response.Headers[Header] = reply.Headers.GetValues(Header).First();

            // The next request may be for another profile, or for the test card.
            http.Response.Headers["Cache-Control"] = "no-cache";
        }
    }

    private void LogUnfixed(HttpContext http, string reason)
    {
        _logger.LogWarning("subproxy did not fix {Path}, so it is served as it is: {Reason}", http.Request.Path.ToString(), reason.ReplaceLineEndings(" "));
    }
}
