<?php
// Writes Shaarli's data store with Shaarli's own classes, from a file with a bookmark on each line.

require_once '/usr/share/shaarli/autoload.php';
require_once '/usr/share/shaarli/application/Utils.php';
require_once '/usr/share/shaarli/application/bookmark/LinkUtils.php';

use Shaarli\Bookmark\{Bookmark, BookmarkArray, BookmarkIO};
use Shaarli\Config\ConfigManager;

$bookmarks = new BookmarkArray();
foreach (file('bookmarks.jsonl') as $line) {
    $fields = json_decode($line, true);
    $fields['created'] = new DateTime('@' . $fields['created']);
    $bookmarks[] = (new Bookmark())->fromArray($fields);
}
$bookmarks->reorder();
(new BookmarkIO(new ConfigManager('data/config')))->write($bookmarks);
