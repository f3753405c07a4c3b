using System.ComponentModel.DataAnnotations;
using System.Text;
using System.Text.Json;
using MediaBrowser.Common.Api;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Mvc;

namespace Jellyfin.Plugin.Subproxy;

/// <summary>
/// Forwards the page's three calls, since the administrator's browser may have no way to subproxy.
/// The route is not "subproxy", which the proxy keeps for itself.
/// </summary>
[ApiController]
[ApiExplorerSettings(IgnoreApi = true)]
[Authorize(Policy = Policies.RequiresElevation)]
[Route("SubproxyPlugin")]
public sealed class SubproxyController : ControllerBase
{
    [HttpGet("profiles")]
    public Task<IActionResult> ListProfiles()
    {
        return ForwardAsync(HttpMethod.Get, "profiles", null);
    }

    [HttpGet("devices")]
    public Task<IActionResult> ListDevices()
    {
        return ForwardAsync(HttpMethod.Get, "devices", null);
    }

    [HttpPut("devices/{id}")]
    public Task<IActionResult> ChangeDevice([FromRoute, RegularExpression("[A-Za-z0-9_-]+")] string id, [FromBody] JsonElement change)
    {
        return ForwardAsync(HttpMethod.Put, $"devices/{id}", new StringContent(change.GetRawText(), Encoding.UTF8, "application/json"));
    }

    /// <summary>
    /// Wraps subproxy's reply, so that its 401 is never taken for Jellyfin's.
    /// Status 0 means that none came, and the body says why.
    /// </summary>
    private async Task<IActionResult> ForwardAsync(HttpMethod method, string route, HttpContent? content)
    {
        try
        {
            using HttpResponseMessage reply = await SubproxyClient.SendAsync(method, route, content).ConfigureAwait(false);
            string text = await reply.Content.ReadAsStringAsync().ConfigureAwait(false);
            return Ok(new { status = (int)reply.StatusCode, body = text });
        }
        catch (Exception failure)
        {
            return Ok(new { status = 0, body = failure.Message });
        }
    }
}
