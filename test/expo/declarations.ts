// Expo's native API, as far as the glue uses it. Each signature is read from the installed sources, since the whole
// of them builds only with Xcode or Gradle. The types that the signatures merely mention are empty stand-ins.
import { expect } from 'vitest';
import { read } from './example';

const CORE = 'node_modules/expo-modules-core';

/** The declarations in a file that begin like `start`, each up to its body. */
function signatures(file: string, start: RegExp): string[] {
  const pattern = new RegExp(`^ *(${start.source})[^{]*?(?= \\{$| = \\w+\\(|\\n\\n|\\n\\})`, 'gm');
  const found = read(`${CORE}/${file}`).match(pattern) ?? [];
  expect(found, `${start} in ${file}`).not.toEqual([]);
  return found;
}

export function swiftDeclarations(): string {
  const functions = (file: string, start: RegExp) =>
    signatures(`ios/${file}.swift`, start)
      .filter((signature) => !signature.includes('Optimized'))
      .map((signature) => `${signature} { fatalError() }`)
      .join('\n');
  // On Apple's systems these are optional, so one with a wrong label would compile and never be called.
  const forwarded = signatures(
    'ios/AppDelegates/ExpoAppDelegateSubscriberManager.swift',
    /public static func application\(/,
  )
    .filter((signature) => /UIApplication,\s+(didFinishLaunching|open url|continue )/.test(signature))
    .map((signature) => signature.replace('public static ', '').replace(/ = (nil|\[:\])/, ''));
  expect(forwarded).toHaveLength(3);

  return `
    import UIKit

    extension UIApplication { public struct LaunchOptionsKey: Hashable {} }
    public protocol AnyArgument {}
    extension String: AnyArgument {}
    public protocol AnyDefinition {}
    public struct ModuleDefinition {}
    public struct EventsDefinition: AnyDefinition {}
    public struct EventObservingDefinition: AnyDefinition {}
    ${['Sync', 'Async', 'Concurrent'].map((kind) => `public struct ${kind}FunctionDefinition<A, B, C>: AnyDefinition {}`).join('\n')}

    @resultBuilder public struct ModuleDefinitionBuilder {
      public static func buildBlock(_ definitions: AnyDefinition...) -> ModuleDefinition { fatalError() }
    }
    public protocol AnyModule: AnyObject { @ModuleDefinitionBuilder func definition() -> ModuleDefinition }
    open class BaseModule { ${functions('Core/Modules/Module', /public func sendEvent\(/)} }
    ${/^public typealias Module .*/m.exec(read(`${CORE}/ios/Core/Modules/Module.swift`))}
    ${functions('Api/Factories/ModuleFactories', /public func Name\(/)}
    ${functions('Api/Factories/ObjectFactories', /public func (Events|OnStartObserving|OnStopObserving)\(/)}
    ${functions('Api/Factories/SyncFunctionFactories', /public func Function\b/)}
    ${functions('Api/Factories/AsyncFunctionFactories', /public func AsyncFunction\b/)}
    ${functions('Api/Factories/ConcurrentFunctionFactories', /public func AsyncFunction\b/)}

    open class BaseExpoAppDelegateSubscriber: UIResponder {}
    @MainActor public protocol ExpoAppDelegateSubscriberProtocol { ${forwarded.join('\n')} }
    ${/^public typealias .*/m.exec(read(`${CORE}/ios/AppDelegates/ExpoAppDelegateSubscriber.swift`))}`;
}

export const JAVA = `${CORE}/android/src/main/java/expo/modules`;

/** By file name. */
export function kotlinDeclarations(): Record<string, string> {
  let count = 0;
  // Overloads differ only in their type parameters, which the JVM does not see.
  const functions = (file: string, start: RegExp) =>
    signatures(`android/src/main/java/expo/modules/kotlin/${file}.kt`, start)
      .filter((signature) => !/Enumerable|P2/.test(signature))
      .map((signature) => `@JvmName("f${count++}") ${signature} { TODO() }`)
      .join('\n');
  return {
    'Promise.kt': `package expo.modules.kotlin
      import android.content.Context

      interface Promise { ${/^ *fun resolve\(value.*/m.exec(read(`${JAVA}/kotlin/Promise.kt`))} }
      abstract class AppContext { abstract ${/val reactContext: .*/.exec(read(`${JAVA}/kotlin/AppContext.kt`))} }`,
    'Module.kt': `package expo.modules.kotlin.modules
      import android.os.Bundle
      import expo.modules.kotlin.*

      class ModuleDefinitionData
      class SyncFunctionComponent
      class AsyncFunctionComponent
      abstract class Module {
        val appContext: AppContext get() = TODO()
        ${signatures('android/src/main/java/expo/modules/kotlin/modules/Module.kt', /abstract fun definition/)}
        ${functions('modules/Module', /fun sendEvent\(/)}
      }
      ${functions('modules/Module', /inline fun Module\.ModuleDefinition\(/)}
      class ModuleDefinitionBuilder {
        ${functions('modules/ModuleDefinitionBuilder', /fun Name\(|inline fun OnDestroy\(/)}
        ${functions('objects/ObjectDefinitionBuilder', /inline fun (<.*> )?(Async)?Function\(|fun (Events|OnStartObserving|OnStopObserving)\(/)}
      }`,
  };
}
