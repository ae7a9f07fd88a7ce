//! A web server on loopback that answers as a test tells it to.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Mutex};

pub struct Mock {
    pub url: String,
    requests: Arc<Mutex<Vec<String>>>,
}

impl Mock {
    /// `answer` turns a request's text into a reply's. It also serves as a proxy, answering inside the tunnel.
    /// To an empty answer the server says nothing, until the client gives up.
    pub fn new(answer: impl Fn(&str) -> String + Send + 'static) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let url = format!("http://{}", listener.local_addr().unwrap());
        let requests = Arc::<Mutex<Vec<String>>>::default();
        let log = Arc::clone(&requests);
        std::thread::spawn(move || {
            for stream in listener.incoming() {
                let mut stream = BufReader::new(stream.unwrap());
                let mut request = read_request(&mut stream);
                if request.starts_with("CONNECT") {
                    log.lock().unwrap().push(request);
                    stream.get_mut().write_all(b"HTTP/1.1 200 OK\r\n\r\n").unwrap();
                    request = read_request(&mut stream);
                }
                let reply = answer(&request);
                log.lock().unwrap().push(request);
                if reply.is_empty() {
                    drop(stream.read(&mut [0]));
                }
                drop(stream.get_mut().write_all(reply.as_bytes()));
            }
        });
        Self { url, requests }
    }

    pub fn always(reply: String) -> Self {
        Self::new(move |_| reply.clone())
    }

    pub fn requests(&self) -> Vec<String> {
        self.requests.lock().unwrap().clone()
    }

    /// The path and query of each request.
    pub fn targets(&self) -> Vec<String> {
        self.requests().iter().map(|request| request.split(' ').nth(1).unwrap().into()).collect()
    }
}

pub fn reply(status: u16, headers: &str, body: &str) -> String {
    format!(
        "HTTP/1.1 {status} Mock\r\nConnection: close\r\nContent-Length: {}\r\n{headers}\r\n{body}",
        body.len()
    )
}

fn read_request(stream: &mut BufReader<TcpStream>) -> String {
    let mut request = String::new();
    while stream.read_line(&mut request).unwrap() > 2 {}
    let lower = request.to_lowercase();
    let length = lower.lines().find_map(|line| line.strip_prefix("content-length: ")?.parse().ok());
    stream.take(length.unwrap_or(0)).read_to_string(&mut request).unwrap();
    request
}
