import * as vscode from "vscode";

/** Loads the panel's page, which may use the extension's own files and nothing else. */
export function loadPage(webview: vscode.Webview, extension: vscode.Uri): void {
  const address = (file: string) => webview.asWebviewUri(vscode.Uri.joinPath(extension, file)).toString();
  webview.options = { enableScripts: true, localResourceRoots: [extension] };
  webview.html = `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy"
  content="default-src 'none'; style-src ${webview.cspSource}; script-src ${webview.cspSource}">
<title>Cost</title>
<link rel="stylesheet" href="${address("media/panel.css")}">
</head>
<body><script src="${address("dist/panel.js")}"></script></body>
</html>`;
}
