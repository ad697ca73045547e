import { tessera } from '../tessera';

interface WidgetTask {
  widgetInfo: { widgetName: string; widgetId: number };
  widgetAction: string;
  clickAction?: string;
}

/** Wraps the task handler of react-native-android-widget, to record buttons, refreshes and installs. */
export function trackWidgetTask<Task extends WidgetTask>(
  handler: (task: Task) => Promise<void> | void,
): (task: Task) => Promise<void> {
  return async (task) => {
    const { widgetName: kind, widgetId } = task.widgetInfo;
    if (task.widgetAction === 'WIDGET_CLICK') tessera.action(task.clickAction ?? 'click', { kind, widgetId });
    else tessera.checkWidgets();
    if (task.widgetAction === 'WIDGET_UPDATE') tessera.refresh({ kind });
    try {
      await handler(task);
    } finally {
      // The process may end with the task.
      await tessera.flush();
    }
  };
}
