//! Carries messages between standard streams and the service.
//!
//! It stands in for tower-lsp's own loop, which lets a request overtake an edit, stops at the
//! first bad message or panic, and outlives `exit`.

mod overtaken;
mod spelling;
mod wire;

use super::protocol::errors::internal_error;
use super::protocol::written;
use futures::future::{BoxFuture, FutureExt, poll_fn};
use futures::stream::FuturesUnordered;
use futures::{SinkExt, StreamExt};
use overtaken::Reading;
use serde::Serialize;
use spelling::Spellings;
use std::io;
use std::panic::AssertUnwindSafe;
use std::process::ExitCode;
use std::time::Duration;
use tokio::sync::mpsc;
use tokio::time::{Instant, sleep_until};
use tower_lsp::jsonrpc::{Error, Request, Response};
use tower_lsp::{ClientSocket, LanguageServer, LspService};
use tower_service::Service;
use wire::Incoming;

/// For how long a request that is waiting for a check holds back a later edit or shutdown. It
/// counts from when that arrived, so the delays of queued edits do not add up.
const HEAD_START: Duration = Duration::from_millis(30);

/// Serves until `exit`, or until the client goes away.
pub(super) async fn run<S: LanguageServer>(
    mut service: LspService<S>,
    socket: ClientSocket,
) -> io::Result<ExitCode> {
    let mut input = read_input()?;
    let (mut to_client, mut from_client) = socket.split();
    let mut running = FuturesUnordered::new();
    let mut spellings = Spellings::default();
    let mut reading = Reading::default();
    let mut status = ExitCode::FAILURE;
    let (mut held, mut held_until) = (None, Instant::now());
    loop {
        let message = tokio::select! {
            biased;
            Some(request) = to_client.next() => {
                send(&request, &spellings)?;
                continue;
            }
            Some(response) = running.next() => {
                if let Some(response) = response {
                    answer(&reading.finish(response), &spellings)?;
                }
                continue;
            }
            () = sleep_until(held_until), if held.is_some() => held.take(),
            () = async {}, if held.is_some() && running.is_empty() => held.take(),
            message = input.recv(), if held.is_none() => message,
        };
        let Some((message, arrival)) = message else {
            return Ok(status);
        };
        let request = match message {
            Incoming::Request(request) => request,
            Incoming::Response(response) => {
                from_client.send(response).await.ok();
                continue;
            }
            Incoming::Refusal(response) => {
                send(&response, &spellings)?;
                continue;
            }
        };
        match (request.method(), request.params()) {
            ("exit", _) => return Ok(status),
            ("textDocument/didOpen", Some(params)) => spellings.learn(params),
            ("textDocument/didChange" | "textDocument/didClose" | "shutdown", _)
                if !running.is_empty() && Instant::now() < held_until.min(arrival + HEAD_START) =>
            {
                held_until = held_until.min(arrival + HEAD_START);
                held = Some((Incoming::Request(request), arrival));
                continue;
            }
            ("shutdown", _) => status = ExitCode::SUCCESS,
            _ => {}
        }
        if poll_fn(|context| service.poll_ready(context))
            .await
            .is_err()
        {
            return Ok(status);
        }
        for cancellation in reading.overtaken_by(&request) {
            call(&mut service, cancellation).await;
        }
        let read = Reading::subject(&request);
        // Every handler runs up to its first wait before the next message is read. So edits
        // apply in order, and no request overtakes one.
        let mut reply = call(&mut service, routed(request));
        match (&mut reply).now_or_never() {
            Some(Some(response)) => answer(&response, &spellings)?,
            Some(None) => {}
            None => {
                reading.start(read);
                running.push(reply);
                held_until = Instant::now() + HEAD_START;
            }
        }
    }
}

fn read_input() -> io::Result<mpsc::UnboundedReceiver<(Incoming, Instant)>> {
    // With a bounded queue, a client that writes before it reads could block both sides.
    let (sender, receiver) = mpsc::unbounded_channel();
    std::thread::Builder::new().spawn(move || {
        let mut input = io::stdin().lock();
        while wire::read(&mut input)
            .is_some_and(|message| sender.send((message, Instant::now())).is_ok())
        {}
    })?;
    Ok(receiver)
}

/// The reply to a request, which is an error if its handler panics.
fn call<S>(service: &mut S, request: Request) -> BoxFuture<'static, Option<Response>>
where
    S: Service<Request, Response = Option<Response>>,
    S::Future: Send + 'static,
{
    let id = request.id().cloned();
    let reply = AssertUnwindSafe(service.call(request)).catch_unwind();
    let reply = reply.map(|outcome| match outcome {
        Ok(Ok(Some(response))) => Some(response),
        Ok(_) => Some(Response::from_error(id?, Error::method_not_found())),
        Err(_) => Some(Response::from_error(id?, internal_error())),
    });
    written::deliver(reply).boxed()
}

fn routed(request: Request) -> Request {
    match written::route(request.method()) {
        Some(route) => {
            let (_, id, params) = request.into_parts();
            wire::request(route.into(), id, params)
        }
        None => request,
    }
}

fn answer(response: &Response, spellings: &Spellings) -> io::Result<()> {
    let Some(pieces) = response.result().and_then(written::pieces) else {
        return send(response, spellings);
    };
    let id = serde_json::to_string(response.id())?;
    let start = format!(r#"{{"jsonrpc":"2.0","id":{id},"result":"#);
    let pieces: Vec<_> = pieces.map(|it| spellings.restore_in_text(it)).collect();
    let body = [&*start]
        .into_iter()
        .chain(pieces.iter().map(|it| &**it))
        .chain(["}"]);
    wire::write(
        &mut io::stdout().lock(),
        &Vec::from_iter(body.map(str::as_bytes)),
    )
}

fn send(message: &impl Serialize, spellings: &Spellings) -> io::Result<()> {
    let body = if spellings.is_empty() {
        serde_json::to_vec(message)?
    } else {
        let mut message = serde_json::to_value(message)?;
        spellings.restore(&mut message);
        serde_json::to_vec(&message)?
    };
    wire::write(&mut io::stdout().lock(), &[&body])
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::json;
    use tower_lsp::jsonrpc::{ErrorCode, Result};
    use tower_lsp::lsp_types::{InitializeParams, InitializeResult};

    struct Faulty;

    #[tower_lsp::async_trait]
    impl LanguageServer for Faulty {
        async fn initialize(&self, _: InitializeParams) -> Result<InitializeResult> {
            Ok(InitializeResult::default())
        }

        async fn shutdown(&self) -> Result<()> {
            Ok(())
        }
    }

    impl Faulty {
        async fn fail(&self) -> Result<()> {
            panic!("a fault in a handler")
        }
    }

    #[tokio::test]
    async fn a_panic_costs_one_request() {
        let builder = LspService::build(|_| Faulty).custom_method("fail", Faulty::fail);
        let (mut service, _socket) = builder.finish();
        let initialize = Request::build("initialize").params(json!({"capabilities": {}}));
        call(&mut service, initialize.id(1).finish()).await.unwrap();

        let failed = call(&mut service, Request::build("fail").id(2).finish()).await;
        let code = failed.unwrap().error().map(|error| error.code);
        assert_eq!(code, Some(ErrorCode::InternalError));

        let next = call(&mut service, Request::build("shutdown").id(3).finish()).await;
        assert!(next.unwrap().is_ok());
    }
}
