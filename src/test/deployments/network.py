"""Hosts on one machine: network namespaces that reach only each other, through a router that delays every packet.

The router runs here, on TUN devices, as not every kernel has `netem`.
"""

import collections
import contextlib
import fcntl
import os
import select
import signal
import socket
import struct
import subprocess
import threading
import time

TUNSETIFF, IFF_TUN, IFF_NO_PI = 0x400454CA, 0x1, 0x1000
MTU = 65000
DESTINATION = slice(16, 20)  # in an IPv4 header


def ip(*words):
    subprocess.run(["ip", *map(str, words)], check=True)


class Host:
    def __init__(self, number):
        self.name, self.address = f"ord{os.getpid()}h{number}", f"10.77.0.{number + 1}"
        self.sent, self.processes, self.alive = 0, [], True
        self.device = os.open("/dev/net/tun", os.O_RDWR)
        fcntl.ioctl(self.device, TUNSETIFF, struct.pack("16sH", self.name.encode(), IFF_TUN | IFF_NO_PI))
        ip("netns", "add", self.name)
        ip("link", "set", self.name, "netns", self.name)
        ip("-n", self.name, "address", "add", f"{self.address}/24", "dev", self.name)
        ip("-n", self.name, "link", "set", self.name, "mtu", MTU, "up")
        ip("-n", self.name, "link", "set", "lo", "up")

    def start(self, command, environment, **options):
        process = subprocess.Popen(
            ["ip", "netns", "exec", self.name, *map(str, command)],
            env=os.environ | environment | {"SPARK_LOCAL_IP": self.address, "SPARK_LOCAL_HOSTNAME": self.address},
            start_new_session=True,
            **options,
        )
        self.processes.append(process)
        return process

    def kill(self):
        """As a power cut does: the link goes first, so no peer hears of a closed connection."""
        self.alive = False
        while self.processes:
            process = self.processes.pop()
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()


def route(hosts, delay, done):
    by_device = {host.device: host for host in hosts}
    by_address = {socket.inet_aton(host.address): host for host in hosts}
    in_flight = collections.deque()
    while not done.is_set():
        wait = max(0, in_flight[0][0] - time.monotonic()) if in_flight else 0.1
        for device in select.select(list(by_device), [], [], wait)[0]:
            packet, source = os.read(device, MTU), by_device[device]
            target = by_address.get(packet[DESTINATION])
            if target and source.alive and target.alive:
                source.sent += len(packet)
                in_flight.append((time.monotonic() + delay, target.device, packet))
        while in_flight and in_flight[0][0] <= time.monotonic():
            os.write(*in_flight.popleft()[1:])


@contextlib.contextmanager
def network(count, delay):
    """So many hosts. A packet takes `delay` seconds each way."""
    hosts, done = [], threading.Event()
    router = threading.Thread(target=route, args=(hosts, delay, done))
    try:
        for number in range(count):
            hosts.append(Host(number))
        router.start()
        yield hosts
    finally:
        done.set()
        if router.is_alive():
            router.join()
        for host in hosts:
            host.kill()
            os.close(host.device)
            ip("netns", "delete", host.name)
