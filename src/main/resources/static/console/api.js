// Calls to the service. The token lasts as long as the tab.

export const useToken = (token) => sessionStorage.setItem("token", token.trim());

export const route = (system, rest = "") => `v1/systems/${encodeURIComponent(system.name)}${rest}`;

// A body that is text is sent as it is.
export async function call(path, body, method = body ? "POST" : "GET", more = {}) {
  const token = sessionStorage.getItem("token");
  const headers = { "Content-Type": "application/json", ...(token && { Authorization: `Bearer ${encodeURI(token)}` }), ...more };
  const response = await fetch(path, { method, headers, body: typeof body === "string" ? body : body && JSON.stringify(body) }).catch(() => {
    throw new Error("Usher does not answer.");
  });
  const reply = response.status === 204 ? null : await response.json();
  if (!response.ok) {
    throw Object.assign(new Error(reply.detail), { status: response.status });
  }
  return reply;
}
