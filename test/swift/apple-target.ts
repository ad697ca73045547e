// Type-checks for one of Apple's systems on Linux, so that `#if os(…)` and availability marks count.
//
// The compiler loads a module only for the system that it was built for. So this copies the toolchain's own standard
// library and Foundation, and changes the system's name in each. They carry Apple's marks already. Nothing is linked.
import { mkdir, readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { filesIn } from '../support/guides';
import { swift, trySwift } from './run';

/** The oldest version of each that the package supports, and the frameworks that it has. */
export const SYSTEMS = {
  iOS: { os: 'ios', version: '14.0', frameworks: ['UIKit'] },
  macOS: { os: 'macos', version: '13.0', frameworks: ['AppKit'] },
  watchOS: { os: 'watchos', version: '9.0', frameworks: ['WatchKit'] },
  'Mac Catalyst': { os: 'ios', version: '14.0', environment: '-macabi', frameworks: ['UIKit'] },
  tvOS: { os: 'tvos', version: '14.0', frameworks: ['UIKit'] },
};

/** For Apple's processors, the compiler would give Clang options that do not fit Linux's headers. */
const PROCESSOR = { long: 'powerpc64le', short: 'ppc64le' };
const SHARED = '.build/apple-targets';

export const swiftFiles = (...folders: string[]) => filesIn('.swift', ...folders);

/** Builds the stand-ins and the SDK for a system. Its `check` gives the compiler's verdict on code that uses them. */
export async function appleTarget(name: keyof typeof SYSTEMS) {
  const { os, version, environment = '', frameworks } = SYSTEMS[name];
  const { target, paths } = JSON.parse(await swift('swiftc -print-target-info'));
  const [arch] = target.triple.split('-');
  const runtime = `${paths.runtimeResourcePath}/linux`;
  const folder = `${SHARED}/${os}${environment}`;
  await rm(folder, { recursive: true, force: true });
  await mkdir(folder, { recursive: true });

  await swift(`
    for module in ${runtime}/*.swiftmodule; do cp $module/*.swiftmodule ${folder}/$(basename $module); done
    cp ${runtime}/${arch}/Dispatch.swiftmodule ${folder}`);
  // The name must keep its length, which a version of zeros makes up.
  const renamed =
    `${PROCESSOR.short}--${os}`.padEnd(target.triple.length - environment.length, '0') + environment;
  for (const module of await readdir(folder)) {
    const bytes = await readFile(`${folder}/${module}`);
    bytes.write(renamed, bytes.indexOf(target.triple));
    await writeFile(`${folder}/${module}`, bytes);
  }
  await writeFile(
    `${folder}/module.modulemap`,
    `module SwiftGlibc [system] { header "${runtime}/${arch}/SwiftGlibc.h" export * }`,
  );

  const compiler = `swiftc -frontend -target ${PROCESSOR.long}-apple-${os}${version}${environment} -disable-objc-interop \
    -resource-dir ${paths.runtimeResourcePath} -Xcc --target=${target.triple} -I ${folder} \
    -module-cache-path ${SHARED}/cache -swift-version 6 -warnings-as-errors -parse-as-library`;
  const build = async (module: string, sources: string, flags = '') =>
    `${compiler} ${flags} -emit-module -module-name ${module} -o ${folder}/${module}.swiftmodule ${(await swiftFiles(sources)).join(' ')}`;
  const standIns = ['DarwinFoundation', ...frameworks, 'ActivityKit', 'AppIntents', 'SwiftUI', 'WidgetKit'];
  const steps = [
    ...standIns.map((module) => build(module, `sdk/swift/StandIns/${module}`)),
    build('Tessera', 'sdk/swift/Sources', '-import-module DarwinFoundation -application-extension'),
  ];
  await swift((await Promise.all(steps)).join(' && '));

  return {
    folder,
    check: (files: string[], flags = '') =>
      trySwift(
        `${compiler} -import-module DarwinFoundation ${flags} -module-name App -emit-sil -o /dev/null ${files.join(' ')}`,
      ),
  };
}
