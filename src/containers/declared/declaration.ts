import * as z from 'zod';
import { pathSchema } from '../../shared/schemas.js';

const text = z.string().min(1);
const texts = z.array(text);
const variables = z.record(text, z.string());
const positive = z.number().positive();
const PORT_RANGE = 'must be a port from 1 to 65535';
const portNumber = z.int().min(1, PORT_RANGE).max(65_535, PORT_RANGE);
export const milliseconds = z
  .int()
  .positive()
  .max(2 ** 31 - 1);
const insidePath = text.describe('A path in the container.');
const mode = z.int().min(0).optional().describe('The permissions, such as 0o755.');
const shellCommand = z.union([text, z.array(z.string()).min(1)]);

const port = z.union([
  portNumber,
  z.string().regex(/^[1-9]\d{0,4}\/(tcp|udp)$/, 'must be a port such as 5432, "53/udp" or { container, host }'),
  z.strictObject({
    container: portNumber.describe('The port in the container.'),
    host: portNumber.describe('The fixed port on the host.'),
    protocol: z.enum(['tcp', 'udp']).optional().describe('Default: tcp.'),
  }),
]);

const copies = z.array(
  z.strictObject({ source: pathSchema.describe('A path on this machine.'), target: insidePath, mode }),
);

const build = z.strictObject({
  context: pathSchema.describe('The folder to build.'),
  dockerfile: pathSchema.optional().describe('Relative to the context. Default: Dockerfile.'),
  args: variables.optional().describe('Build arguments.'),
  target: text.optional().describe('The stage to build.'),
});

const urlPath = z.string().startsWith('/', 'must be a path that starts with /');

const waitFor = z.strictObject({
  log: z
    .union([
      text,
      z.strictObject({
        pattern: text.refine(isPattern, 'must be a valid regular expression').describe('A regular expression.'),
      }),
      z.custom<RegExp>((value) => value instanceof RegExp, 'must be text, a RegExp or { pattern }'),
    ])
    .optional()
    .describe('A line of its log contains this text, or matches this pattern.'),
  count: z.int().positive().optional().describe('How many lines must match `log`. Default: 1.'),
  http: z
    .union([
      urlPath,
      z.strictObject({
        path: urlPath.optional().describe('Default: /.'),
        port: portNumber.optional().describe('The port in the container. Default: the first of `ports`.'),
        status: z.int().min(100).max(599).optional().describe('Default: any from 200 to 299.'),
        headers: variables.optional().describe('Headers of the request.'),
        tls: z.boolean().optional().describe('Use HTTPS, with any certificate.'),
      }),
    ])
    .optional()
    .describe('A GET of this path succeeds.'),
  command: shellCommand.optional().describe('This command exits 0 in the container. Text is given to `sh -c`.'),
  healthCheck: z.literal(true).optional().describe('The engine reports it healthy.'),
  ports: z
    .union([z.literal(true), z.array(portNumber)])
    .optional()
    .describe('It listens on these TCP ports, or on all of `ports`.'),
});

const healthCheck = z.strictObject({
  test: z
    .array(z.string())
    .min(2)
    .refine(([kind]) => kind === 'CMD' || kind === 'CMD-SHELL', 'must start with "CMD" or "CMD-SHELL"')
    .describe('["CMD", program, …arguments] or ["CMD-SHELL", command].'),
  interval: milliseconds.optional().describe('Milliseconds between checks.'),
  timeout: milliseconds.optional().describe('Milliseconds that a check may take.'),
  retries: z.int().min(0).optional().describe('Failures in a row that make it unhealthy.'),
  startPeriod: z.int().min(0).optional().describe('Milliseconds in which failures do not count.'),
});

export const declarationSchema = z
  .strictObject({
    image: z
      .string()
      .regex(/^\w[\w./:@-]*$/, 'must be the name of an image, such as postgres:16')
      .describe('The image to run. Give this, `build` or `service`.'),
    build: build.describe('Builds the image from a Dockerfile.'),
    service: text.describe('The service of the Compose stack that this is.'),
    dependsOn: texts.describe('The containers that must be ready, and set up, before this one starts.'),
    waitFor: waitFor.describe('When it is ready: all that is given must hold. Default: it listens on its ports.'),
    startupTimeout: milliseconds.describe('Milliseconds that it may take to get ready. Default: 60000.'),
    setup: z
      .array(shellCommand)
      .describe('Commands to run in it, in order, once it is ready. Text is given to `sh -c`.'),
    exports: z
      .record(z.string().regex(/^[A-Za-z_]\w*$/, 'must be named as a variable is'), z.string())
      .describe('Variables for Playwright. {host}, {port} and {port:5432} are filled in.'),
    ports: z.union([port, z.array(port)]).describe('Ports to publish: 5432, "53/udp" or { container, host }.'),
    environment: variables.describe('Its environment variables.'),
    command: z.array(z.string()).describe("Replaces the image's command."),
    entrypoint: z.array(z.string()).describe("Replaces the image's entrypoint."),
    name: text.describe('Its name on the engine. Two runs at once cannot share one.'),
    labels: z
      .record(z.string().regex(/^(?!pwlabs\.)./, 'must not start with "pwlabs."'), z.string())
      .describe('Labels to add.'),
    platform: text.describe('Such as linux/amd64.'),
    user: text.describe('The user that it runs as.'),
    hostname: text.describe('Its host name.'),
    workingDir: text.describe('Its working folder.'),
    privileged: z.boolean().describe('Runs it in privileged mode.'),
    defaultLogDriver: z.boolean().describe("Uses the json-file log driver, whatever the engine's default."),
    reuse: z.boolean().describe('Keeps it, and what it depends on, between runs until `pwlabs down`.'),
    autoRemove: z.boolean().describe('With false, the run stops it and leaves it to be inspected.'),
    networkMode: text.describe("A network to join in place of the run's, or host, bridge or none."),
    networkAliases: texts.describe('More names by which the other containers reach it.'),
    extraHosts: z
      .array(z.strictObject({ host: text.describe('A name.'), ipAddress: text.describe('Its address.') }))
      .describe('Lines for its /etc/hosts.'),
    bindMounts: z
      .array(
        z.strictObject({
          source: pathSchema.describe("A path on the engine's machine."),
          target: insidePath,
          mode: z.enum(['rw', 'ro', 'z', 'Z']).optional().describe('Default: rw.'),
        }),
      )
      .describe('Files and folders to mount.'),
    tmpFs: variables.describe('Folders to keep in memory, each with its mount options.'),
    ulimits: z
      .record(
        text,
        z.strictObject({ soft: z.int().describe('The soft limit.'), hard: z.int().describe('The hard one.') }),
      )
      .describe('Resource limits by name, such as nofile.'),
    securityOpt: texts.describe('Security options, such as no-new-privileges.'),
    addedCapabilities: texts.describe('Linux capabilities to add.'),
    droppedCapabilities: texts.describe('Linux capabilities to drop.'),
    ipcMode: text.describe('Its IPC mode.'),
    healthCheck: healthCheck.describe("Replaces the image's health check."),
    pullPolicy: z.enum(['missing', 'always']).describe('When to pull its image. Default: missing.'),
    resourcesQuota: z
      .strictObject({ memory: positive.optional().describe('Gigabytes.'), cpu: positive.optional().describe('Cores.') })
      .describe('Limits on memory and CPU.'),
    sharedMemorySize: z.int().positive().describe('The size of /dev/shm, in bytes.'),
    copyFiles: copies.describe('Files to copy in before it starts.'),
    copyDirectories: copies.describe('Folders to copy in before it starts.'),
    copyContent: z
      .array(z.strictObject({ content: z.string().describe('The text.'), target: insidePath, mode }))
      .describe('Files to write before it starts.'),
    copyArchives: z
      .array(z.strictObject({ tar: pathSchema.describe('A tar file on this machine.'), target: insidePath }))
      .describe('Archives to unpack before it starts.'),
    copyToContainerOptions: z
      .strictObject({
        copyUIDGID: z.boolean().optional().describe('Passed to the engine as it is.'),
        noOverwriteDirNonDir: z.boolean().optional().describe('Refuses to replace a folder by a file, or the reverse.'),
      })
      .describe('How copies are unpacked.'),
  })
  .partial();

export type Declaration = z.output<typeof declarationSchema>;
export type Declarations = Record<string, Declaration>;

function isPattern(source: string): boolean {
  try {
    return Boolean(new RegExp(source));
  } catch {
    return false;
  }
}
