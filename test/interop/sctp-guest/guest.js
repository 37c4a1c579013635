// For programs that run inside with-kernel-sctp's guest. They print what they see, and the tests judge it.
import { execFileSync, spawn } from 'node:child_process';
import { readFileSync, readlinkSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';

if (!readFileSync('/proc/cpuinfo', 'utf8').includes('User Mode Linux')) {
  throw new Error('This changes the network, so it runs only under KERNEL_SCTP_GUEST=1 test/tools/with-kernel-sctp.');
}
process.env.PATH += ':/usr/sbin:/sbin';

export { sleep };

export function run(line) {
  const [command, ...args] = line.split(' ');
  return execFileSync(command, args, { encoding: 'utf8' });
}

export async function until(what, holds, ms = 20_000) {
  for (const end = Date.now() + ms; !(await holds()); await sleep(100)) {
    if (Date.now() > end) throw new Error(`Waited ${ms} ms in vain until ${what}`);
  }
}

/** Runs a case and prints its result, then undoes what it asked `later` to. Arguments choose cases by name. */
export async function observe(name, body) {
  if (process.argv.length > 2 && !process.argv.includes(name)) return;
  const undo = [];
  const began = Date.now();
  const seen = await body((step) => undo.unshift(step)).catch((error) => ({ error: error.stack }));
  for (const step of undo) await step();
  console.log(JSON.stringify({ name, seen, ms: Date.now() - began }));
}

/** Loses this share of loopback's packets while `body` runs. Gives how many it lost. */
export async function withLoss(percent, body) {
  run(`tc qdisc add dev lo root netem loss ${percent}%`);
  try {
    await body();
    return Number(/dropped (\d+)/.exec(run('tc -s qdisc show dev lo'))[1]);
  } finally {
    run('tc qdisc del dev lo root');
  }
}

/** A second machine, with two cables to ours: `a` is 10.0.1.0/24 and `b` 10.0.2.0/24. We are .1 and it is .2. */
export async function secondMachine() {
  const holder = spawn('unshare', ['--net', 'sleep', 'infinity'], { stdio: 'ignore' });
  holder.unref();
  const network = (pid) => readlinkSync(`/proc/${pid}/ns/net`);
  await until('it has a network of its own', () => network(holder.pid) !== network('self'));
  const there = `nsenter --net --target ${holder.pid}`;
  run(`${there} ip link set lo up`);
  for (const [cable, net] of Object.entries({ a: '10.0.1', b: '10.0.2' })) {
    run(`ip link add name cable-${cable} up type veth peer name cable-${cable} netns ${holder.pid}`);
    run(`ip address add ${net}.1/24 dev cable-${cable}`);
    run(`${there} ip address add ${net}.2/24 dev cable-${cable}`);
    run(`${there} ip link set cable-${cable} up`);
  }
  // Packets vanish and the link stays up, so only SCTP's own timers can notice.
  const onBothEnds = (line) => [line, `${there} ${line}`].forEach(run);
  return {
    prefix: there.split(' '),
    cut: (cable) => onBothEnds(`tc qdisc add dev cable-${cable} root netem loss 100%`),
    mend: (cable) => onBothEnds(`tc qdisc del dev cable-${cable} root`),
  };
}
