import Link from 'next/link';
import type { ReactNode } from 'react';
import { Menu, MenuLink } from '../ui/menu';

export interface PageLink {
  title: string;
  href: string;
  isCurrent: boolean;
}

export function PageTabs({ links }: { links: PageLink[] }): ReactNode {
  return links.map(({ title, href, isCurrent }) => (
    <Link
      key={title}
      href={href}
      aria-current={isCurrent ? 'page' : undefined}
      className="-mb-px border-b-2 border-transparent pt-1 pb-2.5 font-medium whitespace-nowrap text-muted -outline-offset-2 hover:text-ink aria-[current]:border-accent aria-[current]:text-ink"
    >
      {title}
    </Link>
  ));
}

/** Each group is a row of tabs where there is room, and else a menu. */
export function PageNav({ groups }: { groups: { title: string; links: PageLink[] }[] }): ReactNode {
  return (
    <nav aria-label="Pages" className="flex justify-between gap-2">
      {groups.map(({ title, links }) => {
        const current = links.find(({ isCurrent }) => isCurrent);
        return (
          <div key={title} role="group" aria-label={title}>
            <div className="flex gap-6 max-lg:hidden">
              <PageTabs links={links} />
            </div>
            <div className="pb-2 lg:hidden">
              <Menu
                tone={current ? 'plain' : 'quiet'}
                trigger={
                  current && current.title !== title ? (
                    <>
                      <span className="text-muted">{title}</span> {current.title}
                    </>
                  ) : (
                    title
                  )
                }
              >
                {links.map((link) => (
                  <MenuLink key={link.title}>
                    <Link href={link.href} aria-current={link.isCurrent}>
                      {link.title}
                    </Link>
                  </MenuLink>
                ))}
              </Menu>
            </div>
          </div>
        );
      })}
    </nav>
  );
}
